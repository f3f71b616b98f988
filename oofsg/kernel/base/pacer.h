// Lets long work be stopped from outside, and tells it when to pause so that it can be saved.
// Work pauses only after it has gained ground, so that even the shortest slices come to an end.
#pragma once

#include <atomic>
#include <chrono>

#include "base/bytes.h"

namespace oofsg {

struct StopFlag {
  std::atomic<bool> raised{false};
};

struct Halted : std::exception {};  // the work is abandoned
struct Paused : std::exception {};  // it has noted where to go on
struct Overflow : std::exception {};  // it found more than its room holds, and the caller splits it

class Pacer {
 public:
  explicit Pacer(const StopFlag* stop = nullptr) : stop_(stop) {}

  // From now on, `is_due` says yes once this time has passed.
  void allow_pause_after(double seconds) {
    std::chrono::duration<double> slice(seconds);
    due_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(slice);
    between_looks_ = seconds > 0 ? kBetweenLooks : 1;
  }

  void check() const {
    if (stop_ && stop_->raised.load(std::memory_order_relaxed)) throw Halted();
  }

  // Counts a step that has gained ground.
  bool is_due() {
    check();
    return ++steps % between_looks_ == 0 && Clock::now() >= due_;
  }

  u64 steps = 0;

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr u32 kBetweenLooks = 16;  // the shortest steps take no longer than one look

  const StopFlag* stop_;
  Clock::time_point due_ = Clock::time_point::max();
  u32 between_looks_ = kBetweenLooks;
};

}  // namespace oofsg
