// Finds the frequent single edges when support counts disjoint occurrences. The census counts
// images, which gives only an upper bound on that support. These functions choose the rows of the
// census that could be frequent, and rewrite those rows once their true supports are counted.
#pragma once

#include "pattern/alphabet.h"

namespace oofsg {

// For edge-disjoint support, under which a frequent edge may have a rare label at one end.
std::string rows_with_enough_pairs(std::string_view census, u64 threshold);

// One type for each single edge: the one in its direction.
std::vector<u32> single_edge_types(const Alphabet& alphabet);

// `supports` are those of `single_edge_types`. The labels keep their order.
std::string settled_census(const Alphabet& alphabet, const std::vector<u64>& supports,
                           u64 threshold);

}  // namespace oofsg
