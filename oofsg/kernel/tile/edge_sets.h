// Lists a shard's graphs for the search in pattern/closed/closures.h.
#pragma once

#include "tile/tiles.h"

namespace oofsg {

// What `EdgeSets::add` takes. It is empty if some graph has a type of edge twice.
std::string list_edge_sets(const Tiles& tiles);

}  // namespace oofsg
