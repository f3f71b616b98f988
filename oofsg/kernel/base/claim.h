// Some work needs memory that no budget can foresee, because the amount depends on how repetitive a
// graph is. Such work asks for the memory through a Claim before it allocates. The request goes to
// `StopFlag::claim_memory`, where the caller of the kernel may refuse it by throwing. Requests are
// made a few megabytes at a time, so small work never makes one.
#pragma once

#include <algorithm>

#include "base/pacer.h"

namespace oofsg {

class Claim {
 public:
  explicit Claim(const Pacer& pacer) : stop_(pacer.stop()) {}

  // The work has `held` bytes, and is about to take `more`. In the end it may need `at_most`.
  void cover(size_t held, size_t more, size_t at_most) {
    if (held + more <= granted_) return;
    granted_ = held + more + kAtOnce;
    // A vector that grows is there twice for a moment, and none has more than half of the bytes.
    size_t wanted = more + kAtOnce + held / 2;
    if (stop_ && stop_->claim_memory) stop_->claim_memory(wanted, std::max(wanted, at_most));
  }

 private:
  static constexpr size_t kAtOnce = 3'000'000;  // A thread's own share has room for a few of these.

  const StopFlag* stop_;
  size_t granted_ = kAtOnce;
};

}  // namespace oofsg
