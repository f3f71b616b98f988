// A Join finds the instances of a plan's node by extending each instance of the node's parent by
// one step. There is an implementation for each layout of tile and kind of pattern, and a Walk (see
// walk.h) drives it. A join reports its counts to the walk, and must give it each node's rows in
// the order of their graphs.
#pragma once

#include "join/rows.h"
#include "tile/tiles.h"

namespace oofsg {

class Walk;

class Join {
 public:
  virtual ~Join() = default;
  virtual void load(const Tile& tile) = 0;
  virtual void rewind() {}  // before the plan's nodes of depth 1 are started again in one tile
  virtual void start(u32 node) = 0;  // for a node of depth 1
  virtual void extend(u32 node, const Rows& parent) = 0;
  virtual void discover(u32 node, const Rows& parent) = 0;  // for a wildcard
  // For blanket pruning: of these guarantees, those under which the step extends every row.
  virtual u32 extends_all(u32, const Rows&, u32) { return 0; }

  // The positions that the instances of `node` must keep, unless a sink wants them all.
  virtual void live_positions(u32 node, std::vector<u16>& positions) const = 0;
  virtual void adopt(Rows&) {}  // derives what stored rows leave out
};

// A join whose `start` goes all the way down the plan by itself. It hands the walk no rows to
// extend, and so has no instances that could be stored.
class RowlessJoin : public Join {
 public:
  void extend(u32, const Rows&) final { refuse_rows(); }
  void discover(u32, const Rows&) final { refuse_rows(); }
  void live_positions(u32, std::vector<u16>& positions) const final { positions.assign(1, 0); }

 private:
  static void refuse_rows() { throw BadData("this kind of pattern has no stored instances"); }
};

std::unique_ptr<Join> make_bit_join(Walk& walk, u32 width);
std::unique_ptr<Join> make_list_join(Walk& walk);
std::unique_ptr<Join> make_induced_join(Walk& walk, u32 width);
std::unique_ptr<Join> make_linear_join(Walk& walk);
std::unique_ptr<Join> make_tree_join(Walk& walk);
std::unique_ptr<Join> make_whole_join(Walk& walk);

inline void positions_between(u32 first, u32 last, std::vector<u16>& positions) {
  for (positions.clear(); first < last; ++first) positions.push_back(first);
}

}  // namespace oofsg
