// Long work in the kernel calls a Pacer now and then. The Pacer throws Halted once another thread
// has raised the StopFlag, and it tells the work when its slice of time is over, so that the work
// can pause and be saved. Work asks whether to pause only after a step that made progress. A job
// therefore comes to an end however short its slices are.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>

#include "base/bytes.h"

namespace oofsg {

struct StopFlag {
  std::atomic<bool> raised{false};
  // If set, it throws unless so many more bytes fit. It is also told the most that may be needed.
  std::function<void(size_t, size_t)> claim_memory;
};

struct Halted : std::exception {};    // the work is abandoned
struct Paused : std::exception {};    // the work has noted where to go on
struct Overflow : std::exception {};  // the work outgrew its memory, and the caller splits it

class Pacer {
 public:
  explicit Pacer(const StopFlag* stop = nullptr) : stop_(stop) {}

  // From now on, `is_due` says yes once this time has passed.
  void allow_pause_after(double seconds) {
    std::chrono::duration<double> slice(seconds);
    due_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(slice);
    between_looks_ = seconds > 0 ? kBetweenLooks : 1;
  }

  const StopFlag* stop() const { return stop_; }

  void check() const {
    if (stop_ && stop_->raised.load(std::memory_order_relaxed)) throw Halted();
  }

  // Whether it is time to pause. Call it only after a step that has made progress.
  bool is_due() {
    check();
    return ++steps % between_looks_ == 0 && Clock::now() >= due_;
  }

  u64 steps = 0;

 private:
  using Clock = std::chrono::steady_clock;
  // Reading the clock takes as long as the shortest steps do, so it is not read after each.
  static constexpr u32 kBetweenLooks = 16;  // steps between two readings of the clock

  const StopFlag* stop_;
  Clock::time_point due_ = Clock::time_point::max();
  u32 between_looks_ = kBetweenLooks;
};

}  // namespace oofsg
