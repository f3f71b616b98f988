// Prunes the search for closed patterns in runs that do not count a pattern's whole blanket, which
// is every way to add an edge to it. A count may report the pattern's forced steps instead. A step
// is forced if it extends the pattern wherever it lies, and likewise every pattern that grows from
// it without that step. None of those patterns can be closed.
//
// A tally holds possible forced steps as discoveries of the pattern's own node, before the
// discoveries of its candidates. The last of them has the step kEveryGraph. A step is forced if its
// `graphs` equal those of that last one, a test that still works after the tallies of several
// shards are added up. For a connected pattern, `rows` has a bit for each Guarantee.
#pragma once

#include "pattern/kind.h"

namespace oofsg {

inline const Step kEveryGraph{0xFFFF, 0xFFFF, 0};

// In a rooted tree, a forced step's `from` is the position that gets a child. If siblings are
// ordered, `to` is the number of them before it. A new root has this for both.
constexpr u16 kAboveTheRoot = 0xFFFE;

// Keeps the children from which a closed pattern may grow. Each thread needs its own.
class ForcedSteps {
 public:
  using Next = std::vector<Discovery>::const_iterator;

  ForcedSteps(const Alphabet& alphabet, Rules rules);

  // Takes the discoveries of this pattern's node, and moves `next` past them.
  void start(const Code& code, u32 node, Next& next, Next end);
  // Whether the pattern has any. Then it is not closed.
  bool any() const { return !forced_.empty(); }
  // Of `children`, in their order, those that are worth growing.
  const std::vector<Extension>& keep(const std::vector<Extension>& children);

 private:
  void keep_connected(const std::vector<Extension>& children);
  void keep_trees(const std::vector<Extension>& children);

  const Alphabet& alphabet_;
  Rules rules_;
  const Code* code_ = nullptr;
  std::unique_ptr<Growth> pruning_;  // the growth of connected patterns under a blanket
  std::vector<Extension> forced_, blanket_, kept_;
};

}  // namespace oofsg
