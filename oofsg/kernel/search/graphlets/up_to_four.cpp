#include "search/graphlets/up_to_four.h"

namespace oofsg {

SmallCopies SmallCounter::count(const RankedGraph& graph, u32 vertices, u32 cliques_from,
                                const Pacer& pacer) {
  SmallCopies copies;
  marks_.assign(graph.size(), 0);
  found_.resize(graph.size() + size_t{1});
  if (vertices >= 4) triangles_on.assign(graph.targets.size(), 0);
  for (u32 vertex = 0; vertex < graph.size(); ++vertex) {
    pacer.check();
    u64 degree = graph.degree(vertex);
    copies.wedges += degree * (degree - 1) / 2;
    if (degree < 2) continue;
    if (vertices == 3) copies.triangles += count_triangles(graph, vertex);
    if (vertices < 4) continue;
    note_triangles(graph, vertex, vertex >= cliques_from ? &copies.cliques : nullptr);
    copies.cycles += count_cycles(graph, vertex);
    copies.stars += triples_of(degree);
    // No later vertex is the lowest of a triangle on these edges, so their counts are final.
    for (u32 arc = graph.ups[vertex]; arc < graph.end(vertex); ++arc) {
      u64 other = graph.degree(graph.targets[arc]), triangles = triangles_on[arc];
      copies.triangles += triangles;
      copies.paths += (degree - 1) * (other - 1) - triangles;
      copies.paws += triangles * (degree + other - 4);
      copies.diamonds += triangles * (triangles - 1) / 2;
    }
  }
  if (vertices >= 4) {
    copies.triangles /= 3;
    copies.paws /= 2;
  }
  return copies;
}

u64 SmallCounter::count_triangles(const RankedGraph& graph, u32 lowest) {
  const u32* targets = graph.targets.data();
  u32 first = graph.ups[lowest], last = graph.end(lowest);
  u64 triangles = 0;
  for (u32 arc = first; arc < last; ++arc) marks_[targets[arc]] = 1;
  for (u32 arc = first; arc + 1 < last; ++arc) {
    for (u32 far = graph.ups[targets[arc]], end = graph.end(targets[arc]); far < end; ++far) {
      triangles += marks_[targets[far]];
    }
  }
  for (u32 arc = first; arc < last; ++arc) marks_[targets[arc]] = 0;
  return triangles;
}

void SmallCounter::note_triangles(const RankedGraph& graph, u32 lowest, WideCount* cliques) {
  u32 first = graph.ups[lowest], higher = graph.end(lowest) - first;
  if (higher < 2) return;
  const u32* targets = graph.targets.data();
  u32 *marks = marks_.data(), *found = found_.data();
  size_t words = (higher + 63) / 64;
  if (cliques) rows_.assign(higher * words, 0);
  for (u32 place = 0; place < higher; ++place) marks[targets[first + place]] = place + 1;
  // Going downwards, a row is made after all the rows that it is compared with.
  for (u32 place = higher - 1; place-- > 0;) {
    u32 middle = targets[first + place], count = 0;
    for (u32 arc = graph.ups[middle], end = graph.end(middle); arc < end; ++arc) {
      found[count] = arc;
      count += marks[targets[arc]] != 0;
    }
    triangles_on[first + place] += count;
    for (u32 at = 0; at < count; ++at) {
      ++triangles_on[found[at]];
      found[at] = marks[targets[found[at]]] - 1;
      ++triangles_on[first + found[at]];
    }
    if (!cliques) continue;
    u64 *row = &rows_[place * words], shared = 0;
    for (u32 at = 0; at < count; ++at) row[found[at] / 64] |= u64{1} << found[at] % 64;
    for (u32 at = 0; at + 1 < count; ++at) {
      const u64* other = &rows_[found[at] * words];
      for (size_t word = found[at] / 64; word < words; ++word) {
        shared += __builtin_popcountll(row[word] & other[word]);
      }
    }
    *cliques += shared;
  }
  for (u32 place = 0; place < higher; ++place) marks[targets[first + place]] = 0;
}

// Two wedges from the top vertex to the same far end make a cycle.
WideCount SmallCounter::count_cycles(const RankedGraph& graph, u32 top) {
  if (graph.ups[top] - graph.starts[top] < 2) return 0;
  u32 *wedges = marks_.data(), *ends = found_.data(), count = 0;
  u64 cycles = 0;
  graph.for_each_wedge_below(top, [&](u32, u32 second) {
    u32 far = ends[count] = graph.targets[second], before = wedges[far]++;
    count += before == 0;
    cycles += before;
  });
  for (u32 at = 0; at < count; ++at) wedges[ends[at]] = 0;
  return cycles;
}

}  // namespace oofsg
