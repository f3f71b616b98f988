// The kind of pattern for linear graphs, whose vertices have an order, as those of a sequence do.
// An embedding must keep that order. pattern/linear/linear.h describes the codes.
#pragma once

#include "join/counting.h"
#include "pattern/linear/linear.h"
#include "tile/as_pattern.h"

namespace oofsg {

class LinearKind : public Kind, Counting {
 public:
  LinearKind() : Kind(linear_grammar()) {}

  void lay_out(const Shard& shard, Mask mask, Tiles& tiles) const override {
    tile_graphs(shard, mask, ArcOrder::kByTarget, tiles);
  }

  Patterns pattern_in(const Tiles& tiles, Form form) const override {
    return arcs_as_pattern(tiles.tiles[0], tiles.alphabet, form);
  }

  const Counting& counting(const Plan&) const override { return *this; }
  std::unique_ptr<Join> join(Walk& walk, u32) const override { return make_linear_join(walk); }
};

}  // namespace oofsg
