// Finds the maximal frequent patterns, or the K largest, without visiting their parts. Each of them
// lies in one of any N - s + 1 graphs, so that many are searched in turn as hosts.
//
// Stored form: the steps taken (u64), the host (u32), the array of its branches, and the findings.
#pragma once

#include "search/ahead/host_search.h"

namespace oofsg::ahead {

enum class Halt : u8 { kPaused, kAllowanceSpent, kOutOfRoom, kFinished };

class LookAhead {
 public:
  // It stops rather than take more than `room` bytes.
  LookAhead(const Alphabet& alphabet, RingSizes rings, u32 min_support, Wanted wanted, size_t room);

  // Takes what `small_graphs` gave for a shard. False if there is no room for all that it has.
  bool add(std::string_view graphs);
  // After the last `add`. `saved` is empty, or what `save` gave for the same graphs.
  void start(std::string_view saved);

  // Works until it has taken `allowance` steps in all, and pauses after `slice` more.
  Halt advance(u64 allowance, u64 slice, const StopFlag& stop);

  std::string save() const;
  u64 steps() const { return shop_.effort.steps; }
  Findings& findings() { return findings_; }

 private:
  bool step();
  bool has_hosts_left() const { return u64{host_} + shop_.min_support <= shop_.graphs.size(); }
  size_t bytes() const;

  Workshop shop_;
  Findings findings_;
  size_t room_, graph_bytes_ = 0;
  u32 most_vertices_ = 0, host_ = 0;
  std::optional<HostSearch> search_;
};

}  // namespace oofsg::ahead
