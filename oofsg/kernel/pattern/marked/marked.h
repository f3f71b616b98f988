// Codes in which a step can be a vertex and no edge. Such a step goes from the first unused
// position to itself, and its type is the mark of the vertex's label (see shard/inexact_census.h).
// Every code begins with one. Any other step is an edge that ends at the newest vertex.
//
// The join finds the next steps, by wildcards: (n, n) after n vertices stands for those that add a
// vertex, and (n - 1, n - 1) for the other edges of the newest. A discovery's `graphs` hold the
// code as a beginning, and its `rows` are those among them that hold it whole.
#pragma once

#include "pattern/kind.h"

namespace oofsg {

inline bool is_mark(const Type& type) { return !type.joins && type.link == 0; }
// Marks rank first among the types of their label.
inline u32 mark_of(u32 label, const Alphabet& alphabet) { return alphabet.type_starts[label]; }

// Multisets of labels, each spelled in rising order.
const Grammar& multiset_grammar();
// Any graphs, connected or not: see piece_order.h.
const Grammar& pieces_grammar();

}  // namespace oofsg
