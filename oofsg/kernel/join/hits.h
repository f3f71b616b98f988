// Which graphs of a shard hold which patterns of a plan, by pattern and then by graph. It takes a
// bit for each such pair, and if occurrences are counted 12 to 24 bytes for each that is a hit.
#pragma once

#include "join/matches.h"

namespace oofsg {

class HitTable {
 public:
  // The hits of some consecutive patterns.
  struct Part {
    std::vector<u32> starts{0};  // per pattern, and one past the last
    std::vector<u32> graphs;     // per hit
    std::vector<u64> counts;     // per hit, if they were counted; all ones for one in `huge`
  };

  // For the patterns [first, last) of a block, in a shard of so many graphs.
  HitTable(u32 first, u32 last, u32 graphs);

  void mark(const Tiles& tiles, const Plan& plan, WalkLimits limits);
  // Also counts the occurrences. False, and of no further use, once there are more than `most`
  // hits.
  bool count(const Tiles& tiles, const Plan& plan, WalkLimits limits, size_t most);

  // From the pattern `first` on, until the one with which it has `enough` hits.
  Part part(u32 first, size_t enough) const;

  void set(u32 pattern, u32 graph) {
    bits_[(pattern - first_) * words_ + graph / 64] |= u64{1} << graph % 64;
  }

  std::vector<HugeCount> huge;

 private:
  struct Counted {
    std::vector<u32> graphs;
    std::vector<u64> counts;
  };

  void check(const Tiles& tiles, const Plan& plan) const;

  u32 first_, last_, graphs_;
  size_t words_;  // per pattern
  std::vector<u64> bits_;
  std::vector<Counted> counted_;  // per pattern, or none
};

}  // namespace oofsg
