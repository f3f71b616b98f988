// Lists each graph of a shard by the types of the edges at each of its vertices. That is the input
// of the search for closed patterns in pattern/closed/closures.h, which applies only if no graph
// has a type of edge twice.
#pragma once

#include "tile/tiles.h"

namespace oofsg {

// What `EdgeSets::add` takes. It is empty if some graph has a type of edge twice.
std::string list_edge_sets(const Tiles& tiles);

}  // namespace oofsg
