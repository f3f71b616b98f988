// The rings that a chemist sees in a graph: the shortest cycle through each edge that is on one.
#pragma once

#include "base/pacer.h"
#include "shard/shard.h"

namespace oofsg {

// For each graph, the sizes that those rings have, ascending and without repeats. Directions, loops
// and parallel edges play no part.
std::vector<std::vector<u32>> shortest_rings(const Shard& shard, const StopFlag* stop);

// The edge labels, apart from the usual ones, that lie on a cycle of some graph.
std::vector<std::string> other_labels_on_cycles(const Shard& shard,
                                                const std::vector<std::string>& usual);

}  // namespace oofsg
