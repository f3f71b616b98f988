// Chooses at run time which vector instructions the inner loops use: AVX-512, AVX2 or neither. The
// choice affects only speed, and every choice must give the same results.
#pragma once

#include <atomic>

#include "base/bytes.h"

namespace oofsg {

enum class Vectors : u8 { kPortable, kAvx2, kAvx512 };

// Tests and benchmarks lower this, to run the loops that other processors get.
inline std::atomic<Vectors> widest_allowed{Vectors::kAvx512};

// The widest that are allowed, and that the processor has.
inline Vectors widest_vectors() {
#if defined(__x86_64__) && !defined(OOFSG_PORTABLE)
  Vectors allowed = widest_allowed.load(std::memory_order_relaxed);
  if (allowed == Vectors::kAvx512 && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512bw")) {
    return allowed;
  }
  if (allowed >= Vectors::kAvx2 && __builtin_cpu_supports("avx2") &&
      __builtin_cpu_supports("bmi2")) {
    return Vectors::kAvx2;
  }
#endif
  return Vectors::kPortable;
}

}  // namespace oofsg
