// Pruning where no whole blanket is counted. A count may then tell of a pattern's forced steps:
// those that extend it wherever it lies, and with it every pattern that grows from it without them.
//
// They are discoveries of the pattern's own node, which come before those of its candidates. The
// last has the step kEveryGraph. A step is forced if its `graphs` are as many as that one's, so the
// tallies of several shards add up. For a connected pattern, `rows` has a bit for each Guarantee.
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
