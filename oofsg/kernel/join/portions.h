// Lets a count pause when its kind of pattern has no search, which is where other counts pause. The
// walk takes each tile in portions, which are ranges of the plan's nodes, and can stop between two
// portions. Each portion must join the ancestors of its first node again. To keep that waste small,
// portions grow for as long as each takes only a fraction of the allowed time.
#pragma once

#include <algorithm>
#include <chrono>

#include "base/bytes.h"

namespace oofsg {

class Portions {
 public:
  Portions(double seconds, u32 nodes) : seconds_(seconds), size_(nodes / kFirstShare + 1) {}

  // How many nodes the next portion takes.
  u32 size() const { return size_; }
  void resume(u32 size) { size_ = std::max<u32>(size, 1); }
  bool is_due() const { return since(began_) >= seconds_; }

  // Calls `walk` for a portion of so many nodes, and lets its time decide the size of the next.
  template <class Walk>
  void time(u32 nodes, Walk walk) {
    Clock::time_point start = Clock::now();
    walk();
    double fitting = nodes * (seconds_ / kPortionsInASlice) / std::max(since(start), 1e-9);
    size_ = std::clamp<double>(fitting, 1, std::min<double>(kMostGrowth * size_, kNone / 2));
  }

 private:
  using Clock = std::chrono::steady_clock;
  // Nodes differ much in their cost, so a portion aims well below the time that is allowed.
  static constexpr u32 kFirstShare = 32;
  static constexpr double kPortionsInASlice = 4, kMostGrowth = 6;

  static double since(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
  }

  double seconds_;
  u32 size_;
  Clock::time_point began_ = Clock::now();
};

}  // namespace oofsg
