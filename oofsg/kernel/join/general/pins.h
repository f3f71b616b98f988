// Finds the patterns that are pinned: at some vertex or edge, every instance fits one more specific
// label. Whatever holds such a pattern is pinned too, and so too general, so it need not grow.
// It may miss a pinned pattern, but never claims another.
#pragma once

#include "join/walk.h"

namespace oofsg {

// A more specific label that all instances so far have fitted.
struct Pin {
  Step place;  // an edge of the pattern; for a vertex its position, twice, and kAnyType
  u32 wanted;  // the label, or for an edge of a connected pattern the type that has it

  bool is_of_a_vertex() const { return place.type == kAnyType; }
};

class Pins {
 public:
  // For the patterns [first, last) of a block, which must outlive it. Each has an edge.
  Pins(const Patterns& patterns, u32 first, u32 last);

  // Whether a further shard could still change the result.
  bool is_open() const;
  // Call it with the tiles of every shard, from one thread at a time.
  void narrow(const Tiles& tiles, WalkLimits limits);
  // The indexes of the pinned patterns.
  std::vector<u32> pinned() const;

  // For the sinks of `narrow`: keeps those of a pattern's pins that pass the test.
  template <class Fits>
  void keep(u32 index, Fits fits) {
    if (states_[index] == kReleased) return;
    std::vector<Pin>& own = pins_[index - first_];
    const std::vector<Pin>& before = states_[index] == kUnseen ? possible_pins(index) : own;
    kept_.clear();
    std::copy_if(before.begin(), before.end(), std::back_inserter(kept_), fits);
    own.assign(kept_.begin(), kept_.end());
    states_[index] = own.empty() ? kReleased : kPinned;
  }
  bool is_released(u32 index) const { return states_[index] == kReleased; }

 private:
  enum State : char { kReleased, kUnseen, kPinned };

  const std::vector<Pin>& possible_pins(u32 index);

  const Patterns& patterns_;
  u32 first_, last_;
  std::string states_;                  // per pattern of the block, so it is a mask of those to see
  std::vector<std::vector<Pin>> pins_;  // per pattern of the range
  std::vector<Pin> possible_, kept_;
  Code code_;
  PatternGraph graph_;
};

}  // namespace oofsg
