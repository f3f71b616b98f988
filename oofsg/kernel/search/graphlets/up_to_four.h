// Counts the connected patterns of up to four vertices in a simple undirected graph. The copies
// need not be induced. Only triangles are visited, and the rest follows by formulas.
#pragma once

#include "base/pacer.h"
#include "search/graphlets/ranked_graph.h"

namespace oofsg {

struct SmallCopies {
  WideCount wedges = 0, triangles = 0;
  WideCount stars = 0, paths = 0, cycles = 0, cliques = 0;
  WideCount paws = 0;      // a triangle with a tail
  WideCount diamonds = 0;  // two triangles on one edge
};

// It keeps its scratch space from one graph to the next.
class SmallCounter {
 public:
  // With `vertices` below 4, the counts of larger patterns stay 0. Only the cliques that have no
  // vertex below `cliques_from` are counted.
  SmallCopies count(const RankedGraph& graph, u32 vertices, u32 cliques_from, const Pacer& pacer);

  // Per arc to a higher vertex, after a count of four vertices: the triangles on its edge.
  std::vector<u32> triangles_on;

 private:
  u64 count_triangles(const RankedGraph& graph, u32 lowest);
  void note_triangles(const RankedGraph& graph, u32 lowest, WideCount* cliques);
  WideCount count_cycles(const RankedGraph& graph, u32 top);

  std::vector<u32> marks_;  // per vertex; all are 0 between two calls
  std::vector<u32> found_;
  std::vector<u64> rows_;  // the edges among one vertex's higher neighbours, as a matrix of bits
};

}  // namespace oofsg
