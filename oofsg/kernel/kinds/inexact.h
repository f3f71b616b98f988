// Makes the kinds of pattern whose occurrences need not be connected subgraphs: patterns with
// missing edges, quasi-cliques, and unconnected patterns. Each is made with some settings of its
// run. Those never change afterwards, so threads share it like any other kind.
#pragma once

#include "pattern/kind.h"

namespace oofsg {

// Connected patterns whose matches may lack `most_missing` edges. Each edge must be present in some
// match in `edge_support` graphs. No single edge with less than `min_support` is grown.
std::unique_ptr<Kind> missing_edges_kind(u32 most_missing, u64 edge_support, u64 min_support);

// Multisets of labels. For each size from 0 to the largest, `least_degrees` says how many of the
// others each vertex must touch.
std::unique_ptr<Kind> quasi_clique_kind(std::vector<u32> least_degrees);

// Induced patterns in any number of pieces, with at most so many edges.
std::unique_ptr<Kind> unconnected_kind(u32 max_edges);

}  // namespace oofsg
