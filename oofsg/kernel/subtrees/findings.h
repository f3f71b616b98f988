// Collects the patterns that a task finds below its roots, and turns them into the blocks of
// patterns that a run stores for each level. A depth-first search meets the patterns of each level
// in the order of their codes, so they need no sorting.
#pragma once

#include "subtrees/guide.h"

namespace oofsg {

// All children of some adjacent patterns of one block.
struct Brood {
  u32 owner;        // the number of that block: first come those of the roots, and then the broods
  u32 first, last;  // the patterns in it
  u32 depth;        // of the children, below the roots
  u64 candidates = 0, instances = 0;
  u64 weight = 0;
  u32 size = 0;
  std::string patterns{};  // a saved block, unless there are no children
};

class Findings {
 public:
  struct Pattern {
    Step step;
    u32 parent;  // in the level before; for a root, its node in the guide
    u32 support, weight;
    u32 first_extension = 0, end_extension = 0;  // only of one that is left open
    u32 candidates = kNone;                      // kNone as long as it is open
  };
  struct Roots {
    u32 first, last;  // in their block
  };

  // The roots must be added first, in their order.
  std::vector<Pattern>& level(u32 depth) {
    if (levels_.size() <= depth) levels_.resize(depth + 1);
    return levels_[depth];
  }

  // A pattern that is not open has all of its children here. Each run of such patterns gets a
  // brood.
  std::vector<Brood> broods(const Guide& guide, const std::vector<Roots>& roots,
                            const Alphabet& alphabet) const;

  std::vector<Step> extensions;

 private:
  // Patterns of one level that are in one block.
  struct Stretch {
    u32 owner, first, last;
    u32 offset;  // their place in the level less that in the block, modulo 2^32
  };

  void fill(Brood& brood, Stretch children, u32 offset, const Guide& guide,
            const Alphabet& alphabet) const;

  std::vector<std::vector<Pattern>> levels_;
};

}  // namespace oofsg
