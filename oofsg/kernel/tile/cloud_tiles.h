// Lays out a shard of points as one tile. It has no arcs, only a cloud with a point in each slot.
#pragma once

#include "tile/tiles.h"

namespace oofsg {

void tile_clouds(const Shard& shard, Mask mask, const Windows& windows, Tiles& tiles);

}  // namespace oofsg
