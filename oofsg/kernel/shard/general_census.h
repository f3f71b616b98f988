// Takes the census of a shard under a taxonomy (see ancestry.h). A vertex or edge counts for the
// key of its own labels, and also for every key that has ancestors in their place.
#pragma once

#include "shard/census.h"

namespace oofsg {

// As `take_census`, which calls it.
std::string take_general_census(const Shard& shard, Mask mask, Direction direction, u32 part,
                                u32 parts);

}  // namespace oofsg
