// Reads the adjacency lists of a connected pattern's instances, for what bit sets cannot tell.
#pragma once

#include "walk.h"

namespace oofsg {

// `IsFree(row, vertex)` tells whether a step may add the vertex to that row's instance.
template <class IsFree>
class Scan {
 public:
  Scan(Walk& walk, u32 node, const Rows& rows, IsFree is_free)
      : walk_(walk),
        tile_(walk.tile()),
        step_(walk.step(node)),
        count_(rows.size),
        from_(rows.column(step_.from)),
        to_(step_.to < walk.vertices_before(node) ? rows.column(step_.to) : nullptr),
        is_free_(is_free) {}

  // Finds the types that a wildcard stands for.
  void discover() {
    bool blanket = walk_.tiles.options.bridges;
    for (u32 row = 0; row < count_; ++row) {
      if (row % 256 == 255) walk_.check_stop();
      u32 graph = tile_.first_graph + tile_.graph(from_[row]);
      for (const Arc *arc = tile_.begin(from_[row]), *end = tile_.end(from_[row]); arc != end;
           ++arc) {
        if (!fits(row, arc)) continue;
        walk_.discoverer.see({step_.from, step_.to, arc->type}, graph, row,
                             blanket && feasible(arc));
      }
    }
  }

  // Whether the step extends every row by a feasible edge.
  bool extends_all() const {
    for (u32 row = 0; row < count_; ++row) {
      const Arc *arc = tile_.begin(from_[row]), *end = tile_.end(from_[row]);
      while (arc != end && !(arc->type == step_.type && feasible(arc) && fits(row, arc))) ++arc;
      if (arc == end) return false;
    }
    return true;
  }

 private:
  bool fits(u32 row, const Arc* arc) const {
    return to_ ? arc->target == to_[row] : is_free_(row, arc->target);
  }

  // No larger pattern can reach the far end of such an edge by another way.
  bool feasible(const Arc* arc) const { return to_ || tile_.bridges[arc - tile_.arcs.data()]; }

  Walk& walk_;
  const Tile& tile_;
  Step step_;
  u32 count_;
  const u32 *from_, *to_;
  IsFree is_free_;
};

}  // namespace oofsg
