// The kind of pattern for points in space. A pattern is a set of labelled points, with a window of
// distances for each pair (see shard/points/windows.h). The windows depend on the run's step and
// cutoff, so Python makes an object of this kind for each such pair of settings.
#pragma once

#include "join/counting.h"
#include "join/point_join.h"
#include "join/walk.h"
#include "pattern/geometric/geometric.h"
#include "tile/as_pattern.h"
#include "tile/cloud_tiles.h"

namespace oofsg {

class GeometricKind : public Kind, Counting {
 public:
  explicit GeometricKind(std::unique_ptr<GeometricGrammar> own)
      : Kind(*own), windows(own->windows), own_(std::move(own)) {}

  bool may_report(const Code& code) const override { return ends_a_point(code.back()); }

  // A shard without points holds patterns, whose edges have their windows already.
  void lay_out(const Shard& shard, Mask mask, Tiles& tiles) const override {
    if (shard.has_points()) return tile_clouds(shard, mask, windows, tiles);
    tile_graphs(shard, mask, ArcOrder::kByType, tiles);
  }

  Patterns pattern_in(const Tiles& tiles, Form form) const override {
    return arcs_as_pattern(tiles.tiles[0], tiles.alphabet, form);
  }

  const Counting& counting(const Plan&) const override { return *this; }

  std::unique_ptr<Join> join(Walk& walk, u32 width) const override {
    if (!walk.tiles.tiles[0].cloud.points.empty()) return make_point_join(walk);
    return width ? make_bit_join(walk, width) : make_list_join(walk);
  }

  bool counts_in_forests(const Plan&) const override { return false; }

  const Windows& windows;

 private:
  std::unique_ptr<GeometricGrammar> own_;
};

}  // namespace oofsg
