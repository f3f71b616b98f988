// Adds to the census for the kinds of pattern whose occurrences need not be connected (see
// kinds/inexact.h). Single edges do not tell enough there: a code may add a vertex without an edge,
// and an edge of a pattern may be missing from a graph that has both of its ends.
#pragma once

#include "shard/census.h"

namespace oofsg {

// The same graphs with one more loop at each vertex, its mark. A census of them has a type of edge
// for each frequent label, which lets a code's step stand for a vertex. The label of the marks
// ranks before all other labels of edges.
Shard with_vertex_marks(const Shard& shard, bool keeps_edges);

// For each edge among the rows `frequent`, a row with the graphs that have two vertices with the
// labels of its ends, joined or not. An alphabet takes such a row as the edge's `support_alone`.
std::string take_end_census(const Shard& shard, Mask mask, std::string_view frequent, u32 part,
                            u32 parts);

}  // namespace oofsg
