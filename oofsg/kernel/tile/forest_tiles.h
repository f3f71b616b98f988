// Tiles for rooted trees. They have `graphs`, `graph_of`, `origin`, the roots and a `forest`.
#pragma once

#include "tile/tiles.h"

namespace oofsg {

// Throws TreeError for a graph that is no forest.
void tile_forests(const Shard& shard, Mask mask, Tiles& tiles);

// As `as_pattern`, for such a tile.
Patterns tree_as_pattern(const Tile& tile, const Alphabet& alphabet);

}  // namespace oofsg
