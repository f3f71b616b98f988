// Counts the directed patterns of three or four vertices. The formulas are those for undirected
// patterns, but each degree and each number of triangles or wedges is split by the ways of its
// links.
#pragma once

#include "base/pacer.h"
#include "search/graphlets/ranked_graph.h"

namespace oofsg {

// A pair of positions, of which `low` is the lower, has this place among all pairs.
constexpr u32 place_of_pair(u32 low, u32 high) { return high * (high - 1) / 2 + low; }

// The index of the result has two bits for each pair of positions: the LinkWay that the lower one
// sees. The value is the number of embeddings in which each linked pair has exactly that link, and
// any other pair may have a link or not. It is 0 where the links do not connect all positions.
std::vector<WideCount> count_directed(const RankedGraph& graph, u32 positions, const Pacer& pacer);

}  // namespace oofsg
