// The inner loop of Westfall and Young's correction for testing many patterns. The correction
// shuffles the graphs' classes many times, and needs the least p-value that any pattern has under
// each shuffle.
//
// A group of shuffles is stored as one bit for each graph and shuffle, which tells whether the
// graph falls in one class. So one pass over a pattern's graphs counts for the whole group.
#pragma once

#include <tuple>

#include "base/holders.h"

namespace oofsg {

constexpr size_t kShufflesInAGroup = 512;  // A graph's bits then fill one line of the cache.

// The bits for the class `tested`, of the shuffles `first` to `first + count`. `classes` has kNone
// for a graph that has no class, and which is never moved. The same seed gives the same shuffles
// on every machine, whichever class is tested.
std::string shuffled_classes(ArrayView<u32> classes, u32 tested, u64 seed, u64 first, u32 count);

// A shuffle within its group, the graphs of the class that hold a pattern, and all that do.
using ShuffledTable = std::tuple<u32, u32, u32>;

// For each shuffle under which Fisher's two-sided p-value of some pattern is below that shuffle's
// `least`, the table with the lowest.
std::vector<ShuffledTable> lower_tables(const Holders& holders, ArrayView<u32> classes, u32 tested,
                                        std::string_view bits, ArrayView<double> least);

}  // namespace oofsg
