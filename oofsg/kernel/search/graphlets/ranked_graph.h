// A simple graph whose vertices are numbered by rising degree. Each list of neighbours
// is sorted, so the higher neighbours of a vertex come last, and in a graph of m edges there are at
// most sqrt(2m) of them. The formulas walk mostly upwards, which keeps hubs cheap.
#pragma once

#include "pattern/adjacency.h"

namespace oofsg {

// With fewer than 2^31 edges, a pattern of five vertices has fewer than 2^125 embeddings.
using WideCount = __int128;

inline WideCount pairs_of(WideCount items) { return items * (items - 1) / 2; }
inline WideCount triples_of(u64 items) {
  if (items < 3) return 0;
  return items >> 20 ? pairs_of(items) * (items - 2) / 3 : items * (items - 1) * (items - 2) / 6;
}

// How a link runs, as one of its ends sees it.
enum LinkWay : u8 { kNoLink, kLinkOut, kLinkIn, kLinkBoth };
inline u32 opposite_way(u32 way) { return (way >> 1 | way << 1) & kLinkBoth; }

struct RankedGraph {
  std::vector<u32> starts{0};  // per vertex, and one past the last: its first arc
  std::vector<u32> ups;        // per vertex: its first arc to a higher vertex
  std::vector<u32> targets;    // per arc
  std::vector<u8> ways;        // per arc, only if the graph has directions

  u32 size() const { return ups.size(); }
  u32 end(u32 vertex) const { return starts[vertex + 1]; }
  u32 degree(u32 vertex) const { return end(vertex) - starts[vertex]; }

  // The arcs must list each link once at each end, and no loop. With `has_ways`, the type of an arc
  // is a LinkWay.
  void load(const std::vector<u64>& arc_starts, const std::vector<Arc>& arcs, bool has_ways) {
    u32 vertices = arc_starts.empty() ? 0 : arc_starts.size() - 1;
    auto degree_of = [&](u32 vertex) { return arc_starts[vertex + 1] - arc_starts[vertex]; };
    std::vector<u32> next(vertices + size_t{1}), ranks(vertices), order(vertices);
    for (u32 vertex = 0; vertex < vertices; ++vertex) {
      require(degree_of(vertex) < vertices, "a vertex has a neighbour twice");
      ++next[degree_of(vertex) + 1];
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (u32 vertex = 0; vertex < vertices; ++vertex) {
      order[ranks[vertex] = next[degree_of(vertex)]++] = vertex;
    }
    starts.assign(1, 0);
    for (u32 vertex : order) starts.push_back(starts.back() + degree_of(vertex));
    ups.resize(vertices);
    targets.resize(arcs.size());
    ways.resize(has_ways ? arcs.size() : 0);
    next = starts;
    for (u32 rank = 0; rank < vertices; ++rank) {
      ups[rank] = next[rank];
      for (u64 at = arc_starts[order[rank]]; at < arc_starts[order[rank] + 1]; ++at) {
        u32 other = ranks[arcs[at].target];
        require(next[other] < end(other), "an edge is listed at only one end");
        if (has_ways) ways[next[other]] = opposite_way(arcs[at].type);
        targets[next[other]++] = rank;
      }
    }
  }

  // Calls `take(first arc, second arc)` for each path of two edges that starts at `top` and whose
  // other vertices are both lower.
  template <class Take>
  void for_each_wedge_below(u32 top, Take take) const {
    for (u32 first = starts[top]; first < ups[top]; ++first) {
      // The middle vertex has `top` as a neighbour, which ends the scan.
      for (u32 second = starts[targets[first]]; targets[second] < top; ++second) {
        take(first, second);
      }
    }
  }
};

}  // namespace oofsg
