// The base class of the kinds whose codes can add a vertex without an edge (see
// pattern/marked/marked.h). Their tiles keep every edge between frequent labels, even a rare edge.
// A code that is not a frequent pattern itself, and only leads to larger ones, has the support 0.
#pragma once

#include "join/counting.h"
#include "pattern/marked/marked.h"

namespace oofsg {

class MarkedKind : public Kind, Counting {
 public:
  using Kind::Kind;

  bool may_have(const Type& type) const override { return is_mark(type); }
  u64 support(const Type& type) const override {
    return is_mark(type) ? type.support : type.support_alone;
  }
  u64 support(const Count& count, u64 min_support) const override {
    return count.whole >= min_support ? count.whole : 0;
  }

  u32 type_of_rare_edges(const Alphabet& alphabet) const override { return alphabet.rare_type(); }
  void lay_out(const Shard& shard, Mask mask, Tiles& tiles) const override {
    tile_graphs(shard, mask, ArcOrder::kByType, tiles);
  }
  // Only a run makes such patterns.
  Patterns pattern_in(const Tiles& tiles, Form) const override { return Patterns(tiles.alphabet); }
  const Counting& counting(const Plan&) const override { return *this; }
};

}  // namespace oofsg
