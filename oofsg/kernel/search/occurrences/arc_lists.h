// `ArcLists` is how a count of occurrences reads a graph: it finds a vertex's arcs by type and
// target, mostly by binary search. The arcs must be in the order of pattern/adjacency.h, and may
// lie in memory or in a file behind a cache. Nothing here takes memory for each vertex, so the
// graph may have any size.
#pragma once

#include "tile/network.h"

namespace oofsg {

template <class Starts, class ArcArray>
struct ArcLists {
  Starts starts;
  ArcArray arcs;
  bool has_loops;  // If it is false, no vertex has one.

  ArcRange all(u32 vertex) { return {starts[vertex], starts[vertex + 1]}; }

  // The first place in the range whose arc is not less than `wanted`.
  u64 find(ArcRange range, Arc wanted) {
    u64 key = order_of(wanted), size = range.size(), first = range.first;
    if (size == 0) return first;
    for (; size > 1; size -= size / 2)
      first += order_of(arcs[first + size / 2]) < key ? size / 2 : 0;
    return first + (order_of(arcs[first]) < key);
  }

  // The arcs of this type to the vertices from `least` on.
  ArcRange of_type(u32 vertex, u32 type, u32 least = 0) {
    ArcRange range = all(vertex);
    range.first = find(range, {least, type});
    return {range.first, find(range, {kNone, type})};
  }

  bool holds(ArcRange range, Arc wanted) {
    u64 found = find(range, wanted);
    return found != range.last && order_of(arcs[found]) == order_of(wanted);
  }

  // The number of edges between two vertices, or of loops if they are the same.
  u32 edges_between(u32 one, u32 other) {
    ArcRange range = all(one);
    if (ArcRange others = all(other); others.size() < range.size()) range = others, other = one;
    u32 found = 0;
    while (range.size() > kMostScanned) {
      u32 type = arcs[range.first].type;
      u64 end = arcs[range.last - 1].type == type ? range.last : find(range, {kNone, type});
      found += holds({range.first, end}, {other, type});
      range.first = end;
    }
    for (; range.first < range.last; ++range.first) found += arcs[range.first].target == other;
    return found;
  }

 private:
  static constexpr u32 kMostScanned = 32;

  static u64 order_of(Arc arc) { return u64{arc.type} << 32 | arc.target; }
};

using ArcsInMemory = ArcLists<const u32*, const Arc*>;

// For the vertices [first, last), which no arc leaves.
inline ArcsInMemory arc_lists_of(GraphView graph, u32 first, u32 last) {
  bool has_loops = false;
  for (u32 vertex = first; vertex < last; ++vertex) {
    for (Arc arc : graph[vertex]) has_loops |= arc.target == vertex;
  }
  return {graph.starts, graph.arcs, has_loops};
}

inline bool has_loop_types(const Alphabet& alphabet) {
  return std::any_of(alphabet.types.begin(), alphabet.types.begin() + alphabet.edge_types(),
                     [](const Type& type) { return !type.joins; });
}

// The alphabet must have every edge of the network, as it does when occurrences are mined.
template <class Work>
auto with_arc_lists(const Network& network, Work work) {
  return with_reader(network, [&](auto& reader) {
    ArcLists<decltype(reader.starts), decltype(reader.arcs)> lists{
        reader.starts, reader.arcs, has_loop_types(network.alphabet)};
    return work(lists);
  });
}

}  // namespace oofsg
