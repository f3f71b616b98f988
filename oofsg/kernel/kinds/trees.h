// The kinds of pattern for rooted trees, whose siblings may be ordered or not. Their tiles have no
// arcs. Each vertex has instead the interval that its descendants take in pre-order (see
// tile/forest.h).
#pragma once

#include "join/counting.h"
#include "pattern/trees/trees.h"
#include "tile/forest_tiles.h"

namespace oofsg {

class TreeKind : public Kind, public Counting {
 public:
  explicit TreeKind(bool ordered) : Kind(tree_grammar(ordered)) {}

  void lay_out(const Shard& shard, Mask mask, Tiles& tiles) const override {
    tile_forests(shard, mask, false, tiles);
  }

  Patterns pattern_in(const Tiles& tiles, Form) const override {
    return tree_as_pattern(tiles.tiles[0], tiles.alphabet);
  }

  const Counting& counting(const Plan&) const override { return *this; }
  std::unique_ptr<Join> join(Walk& walk, u32) const override { return make_tree_join(walk); }
};

// A vertex with everything below it. No pattern of this kind grows from another.
class WholeSubtreeKind : public TreeKind {
 public:
  using TreeKind::TreeKind;

  // The census cannot tell which single edges are whole subtrees.
  bool may_have(const Type&) const override { return false; }

  void lay_out(const Shard& shard, Mask mask, Tiles& tiles) const override {
    tile_forests(shard, mask, true, tiles);
  }

  std::unique_ptr<Join> join(Walk& walk, u32) const override { return make_whole_join(walk); }
};

}  // namespace oofsg
