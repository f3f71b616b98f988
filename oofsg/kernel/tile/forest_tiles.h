// Lays out a shard of rooted trees as tiles. Such a tile has no arcs. Of the fields of `Tile`, it
// fills `graphs`, `graph_of`, `origin`, the roots and `forest` (see forest.h).
#pragma once

#include "tile/tiles.h"

namespace oofsg {

// Throws TreeError for a graph that is no forest.
void tile_forests(const Shard& shard, Mask mask, bool with_shapes, Tiles& tiles);

// A slot with all the slots below it. Each of their edges must have a type.
PatternGraph subtree_at(const Forest& forest, u32 top, const Alphabet& alphabet);

// As `as_pattern`, for such a tile.
Patterns tree_as_pattern(const Tile& tile, const Alphabet& alphabet);

}  // namespace oofsg
