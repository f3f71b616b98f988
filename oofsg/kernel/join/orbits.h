// How often each vertex lies at each orbit of each pattern. An orbit is a set of positions that the
// pattern's symmetries exchange, and its least position names it. No embedding is listed.
#pragma once

#include "base/amount.h"
#include "join/walk.h"

namespace oofsg {

// A block of connected patterns, and the indexes of those that are wanted, in rising order.
using OrbitBlock = std::pair<const Patterns*, std::vector<u32>>;

struct OrbitRow {
  u32 graph, vertex;   // in the shard, and in that graph
  u32 pattern, orbit;  // The wanted patterns of all blocks are numbered through.
  Amount occurrences;
};

// For the vertices of each graph that lie in the range. The rows are sorted, and none is zero.
// The tiles must have no twins.
std::vector<OrbitRow> count_orbits(const Tiles& tiles, const std::vector<OrbitBlock>& blocks,
                                   std::pair<u32, u32> vertices, WalkLimits limits);

// The orbit of each position.
std::vector<u32> orbits_of_pattern(const Patterns& patterns, u32 index);

}  // namespace oofsg
