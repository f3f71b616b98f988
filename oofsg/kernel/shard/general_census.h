// The census of a shard that has an ancestry. A vertex or edge counts for every key that matches
// it.
#pragma once

#include "shard/census.h"

namespace oofsg {

// As `take_census`, which calls it.
std::string take_general_census(const Shard& shard, Mask mask, Direction direction, u32 part,
                                u32 parts);

}  // namespace oofsg
