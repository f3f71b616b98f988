// Turns an input graph into a pattern with a canonical code, so that a graph which the user gives
// as a query can be handled like a pattern that was mined.
#pragma once

#include "pattern/kind.h"
#include "tile/tiles.h"

namespace oofsg {

// A block of one pattern; empty if the graph is none, as when it is not connected or too large.
// `tiles` must hold one graph, with every vertex.
Patterns as_pattern(const Tiles& tiles, Form form);

// The same, for a tile that `tile_graphs` made.
Patterns arcs_as_pattern(const Tile& tile, const Alphabet& alphabet, Form form);

}  // namespace oofsg
