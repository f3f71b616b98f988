// Rooted trees, ordered or not. Their tiles have no arcs, only each vertex's interval in pre-order.
#pragma once

#include "join/counting.h"
#include "pattern/trees/trees.h"
#include "tile/forest_tiles.h"

namespace oofsg {

class TreeKind : public Kind, Counting {
 public:
  explicit TreeKind(bool ordered) : Kind(tree_grammar(ordered)) {}

  void lay_out(const Shard& shard, Mask mask, Tiles& tiles) const override {
    tile_forests(shard, mask, tiles);
  }

  Patterns pattern_in(const Tiles& tiles, Form) const override {
    return tree_as_pattern(tiles.tiles[0], tiles.alphabet);
  }

  const Counting& counting(const Plan&) const override { return *this; }
  std::unique_ptr<Join> join(Walk& walk, u32) const override { return make_tree_join(walk); }
};

}  // namespace oofsg
