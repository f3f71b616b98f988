// The last step of a level: from counted candidates to the next frequent patterns. They come out
// in the order of their codes, and each pattern comes from one parent only.
#pragma once

#include "pattern/kind.h"

namespace oofsg {

struct Pruned {
  Patterns children;
  // For each pattern whose blanket was counted: its index, and the largest support in the blanket.
  // One that has a forced step instead is listed with a support that no pattern's own exceeds.
  std::vector<std::pair<u32, u64>> best_extensions;
  u32 forced = 0;  // how many of the blankets have a forced step
};

Pruned prune(const Plan& plan, const Tally& tally, Rules rules, u64 min_support);

}  // namespace oofsg
