// Counts a list of connected patterns in one graph after another. The graphs are in memory, and
// need no store. Each thread needs its own counter.
#pragma once

#include "base/amount.h"
#include "base/pacer.h"
#include "search/occurrences/schedule.h"

namespace oofsg {

class PatternCounter {
 public:
  // Each code has an edge. The alphabet's kind says whether the patterns are induced.
  PatternCounter(const Alphabet& alphabet, const std::vector<Code>& codes);

  // The occurrences of each pattern among the vertices [first, last), which no arc leaves.
  // The pacer must allow no pause.
  std::vector<Amount> count(GraphView graph, u32 first, u32 last, Pacer& pacer);

 private:
  std::vector<Schedule> schedules_;
};

}  // namespace oofsg
