// Finds the patterns of one level that are too general: another of the same shape and support has
// labels that are all the same or more specific. It needs no graph, so it serves every measure.
#pragma once

#include "base/pacer.h"
#include "pattern/general/generality.h"

namespace oofsg {

class TooGeneral {
 public:
  // It takes only one `part` of the patterns, by a hash that related patterns share.
  TooGeneral(const Alphabet& alphabet, u32 part, u32 parts);

  // The next block of the level. Every pattern that is not too general must be in some mask.
  void add(const Patterns& patterns, Mask mask);
  // For each block, the indexes of its patterns that are too general.
  std::vector<std::vector<u32>> find(const Pacer& pacer);

 private:
  // A pattern that was added.
  struct Held {
    u64 key;  // a hash of its support and shape
    u64 support;
    u32 block, index;
    u32 number;    // of its code in `steps_`
    u32 features;  // the more it has, the more specific it is
  };

  const Alphabet& alphabet_;
  u32 part_, parts_;
  u32 blocks_ = 0, steps_each_ = 0;
  std::vector<Held> held_;
  std::vector<Step> steps_;
};

}  // namespace oofsg
