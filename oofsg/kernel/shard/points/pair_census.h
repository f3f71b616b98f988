// The second pass of the census in a shard of points: its windows and its pairs of points, as the
// edge labels and single edges that they are in patterns.
#pragma once

#include "shard/census.h"
#include "shard/points/windows.h"

namespace oofsg {

// The rows are those of `take_census`. Only pairs of the labels among the `frequent` rows get one.
// Throws Overflow if the rows would take more than about `room` bytes.
std::string take_pair_census(const Shard& shard, Mask mask, const Windows& windows,
                             std::string_view frequent, u32 part, u32 parts, size_t room);

}  // namespace oofsg
