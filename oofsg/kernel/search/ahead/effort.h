// Counts the work of a look-ahead in steps, each of which is about one look at an arc. Once the
// allowance is used up, `spend` throws AllowanceSpent. So code that spends steps must be able to
// abandon the work in hand at any such call.
#pragma once

#include "base/pacer.h"

namespace oofsg::ahead {

struct AllowanceSpent : std::exception {};

class Effort {
 public:
  static constexpr double kStepsPerSecond = 1e8;

  void allow(u64 most, const StopFlag* flag) { most_ = most, stop_ = flag; }

  void spend(u64 count) {
    steps += count;
    if (steps > most_) throw AllowanceSpent();
    Pacer(stop_).check();
  }

  // The solver counts no steps, so it gets the time that the rest of the allowance stands for.
  Pacer pacer_for_solver() const {
    Pacer pacer(stop_);
    pacer.allow_pause_after(std::min(1e6, (most_ - std::min(most_, steps)) / kStepsPerSecond));
    return pacer;
  }
  [[noreturn]] void spend_the_rest() {
    steps = std::max(steps, most_);
    throw AllowanceSpent();
  }

  u64 steps = 0;

 private:
  u64 most_ = 0;
  const StopFlag* stop_ = nullptr;
};

}  // namespace oofsg::ahead
