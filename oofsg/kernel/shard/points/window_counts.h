// A hash table of counters for geometric patterns. Each counter is for an origin, a label and a
// distance window, and tells how often a point with that label lies in that window from the origin.
// The caller numbers the origins, which are labels or patterns. A counter also counts graphs, which
// is right only if all distances of one graph are given before those of the next.
#pragma once

#include "shard/points/windows.h"

namespace oofsg {

class WindowCounts {
 public:
  static constexpr u32 kNumberBits = 25;  // of the label, and of what it is seen from

  struct Counter {
    u64 key;
    u64 rows = 0;
    u32 graphs = 0, last_graph = kNone;
    bool is_anchored = false;  // see `anchors`

    u32 from() const { return key >> (kNumberBits + Windows::kBits); }
    u32 label() const { return key >> Windows::kBits & ((1 << kNumberBits) - 1); }
    u32 window() const { return key & ((1 << Windows::kBits) - 1); }
  };

  // Whether a distance holds a window in its place, which means that no lower window has it too.
  static bool anchors(u32 bin, u32 window) { return bin > window || window == 0; }

  // Counts a distance in each of its windows.
  void see(u32 from, u32 label, u32 bin, u32 graph) {
    u64 row = (u64{from} << kNumberBits | label) << Windows::kBits;
    for (u32 window = Windows::first_with(bin); window <= bin; ++window) {
      Counter& counter = counter_of(row | window);
      counter.graphs += counter.last_graph != graph;
      counter.last_graph = graph;
      ++counter.rows;
      counter.is_anchored |= anchors(bin, window);
    }
  }

  const std::vector<Counter>& counters() const { return counters_; }

  void clear() {
    counters_.clear();
    slots_.assign(kFirstSlots, kNone);
  }

 private:
  static constexpr size_t kFirstSlots = 1024;

  u32& slot_of(u64 key) {
    size_t mask = slots_.size() - 1, slot = mix(key) >> 20 & mask;
    while (slots_[slot] != kNone && counters_[slots_[slot]].key != key) slot = (slot + 1) & mask;
    return slots_[slot];
  }

  Counter& counter_of(u64 key) {
    u32& slot = slot_of(key);
    if (slot != kNone) return counters_[slot];
    slot = counters_.size();
    counters_.push_back({key});
    if (2 * counters_.size() > slots_.size()) {
      slots_.assign(4 * slots_.size(), kNone);
      for (u32 at = 0; at < counters_.size(); ++at) slot_of(counters_[at].key) = at;
    }
    return counters_.back();
  }

  std::vector<Counter> counters_;
  std::vector<u32> slots_ = std::vector<u32>(kFirstSlots, kNone);
};

}  // namespace oofsg
