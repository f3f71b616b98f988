// Decides whether one graph holds one connected pattern, by trying methods from the cheapest to the
// most costly until one settles it. It first tries to extend the embedding that was found for the
// parent, its witness. Then it tests whether the pattern's branches fit (see branch_fit.h), then
// backtracks for a short while, and last calls the solver.
#pragma once

#include <optional>

#include "search/branch_fit.h"
#include "search/remainder.h"
#include "tile/tiles.h"

namespace oofsg {

// What is known of a pattern that the graph holds, for the patterns that extend it.
struct Found {
  u32 root = 0;              // position 0 maps to no root before this one
  std::vector<u32> witness;  // one embedding, if one was made
  // Where a kind has two readings, those are of the code as a beginning, and these as a whole.
  std::optional<bool> is_whole;
  std::vector<u32> whole_witness;

  void clear() {
    root = 0;
    witness.clear();
    is_whole.reset();
  }
};

// Whether the parent's witness extends by the step. If so, `found` has the longer one.
bool extend_witness(GraphView graph, const Found& parent, Step step, Found& found);

class Finder {
 public:
  Finder(const Alphabet& alphabet, Branches& branches, BranchFit& fit, Pacer& pacer,
         bool backtracks)
      : alphabet_(alphabet),
        branches_(branches),
        fit_(fit),
        pacer_(pacer),
        solver_(pacer),
        backtracks_(backtracks) {}

  void load(const Tile& tile, bool is_forest) {
    tile_ = &tile;
    is_forest_ = is_forest;
  }

  // `branch` is the code's at position 0, and `roots` are the vertices that it may map to. It goes
  // on from the cursor, and keeps that up to date for when it throws Paused.
  bool holds(const Code& code, u32 branch, const u32* roots, u32 root_count, Cursor& cursor,
             Found& found);

 private:
  enum Outcome { kFound, kRefuted, kGivenUp };
  struct Placement {
    u32 position, from, type;
  };

  void prepare(const Code& code);
  void note_equal_siblings();
  void pause_if_due(Cursor& cursor, u32 next_root);
  bool solves_at(u32 root, Cursor& cursor, std::vector<u32>& images);
  Outcome backtrack_at(u32 root, std::vector<u32>& images);
  Outcome backtrack(size_t placed, std::vector<u32>& images);
  bool can_place(u32 position, u32 vertex, const std::vector<u32>& images) const;

  const Alphabet& alphabet_;
  Branches& branches_;
  BranchFit& fit_;
  Pacer& pacer_;
  Solver solver_;
  bool backtracks_;
  const Tile* tile_ = nullptr;
  bool is_forest_ = false;
  Adjacency pattern_;
  std::vector<u32> branch_at_;  // per position
  bool is_a_tree_ = false;
  std::vector<u32> equal_before_;  // per position: an earlier sibling with its branch, or kNone
  std::vector<Placement> order_;
  int looks_left_ = 0;
};

}  // namespace oofsg
