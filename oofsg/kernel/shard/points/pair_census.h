// The second pass of the census, for graphs that are points in space. In a geometric pattern, two
// points are joined by an edge whose label is the window of their distance (see windows.h). So this
// pass counts windows as edge labels, and pairs of points as single edges.
#pragma once

#include "base/pacer.h"
#include "shard/census.h"
#include "shard/points/windows.h"

namespace oofsg {

// The rows are those of `take_census`. Only pairs of the labels among the `frequent` rows get one.
// Throws Overflow if the rows would take more than about `room` bytes.
std::string take_pair_census(const Shard& shard, Mask mask, const Windows& windows,
                             std::string_view frequent, u32 part, u32 parts, size_t room,
                             const Pacer& pacer);

}  // namespace oofsg
