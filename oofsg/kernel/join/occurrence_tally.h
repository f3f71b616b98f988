// Counts the occurrences of a plan's candidates in tiles, for the kinds of pattern that cannot be
// counted in a network (see tile/network.h). It takes two walks. The first finds which candidates
// occur at all, as it would for any other measure of support, and the second matches those.
#pragma once

#include "join/walk.h"

namespace oofsg {

Tally count_occurrences_in_tiles(const Tiles& tiles, const Plan& plan, WalkLimits limits);

// As `count_types_in_network`, for a kind in which every vertex is an occurrence of its label.
std::vector<u64> count_types_in_tiles(const Tiles& tiles, WalkLimits limits);

}  // namespace oofsg
