// The occurrences of a plan's candidates in tiles, for a kind that a network cannot hold. A first
// walk finds the steps that occur, as for any other support. A second one matches those.
#pragma once

#include "join/walk.h"

namespace oofsg {

Tally count_occurrences_in_tiles(const Tiles& tiles, const Plan& plan, WalkLimits limits);

// As `count_types_in_network`, for a kind in which every vertex is an occurrence of its label.
std::vector<u64> count_types_in_tiles(const Tiles& tiles, WalkLimits limits);

}  // namespace oofsg
