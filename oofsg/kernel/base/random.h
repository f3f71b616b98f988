// Random numbers that are the same on every machine: Steele, Lea and Flood's SplitMix64. Each pair
// of a seed and a number gives a stream of its own.
#pragma once

#include "base/bytes.h"

namespace oofsg {

class SeededRandom {
 public:
  SeededRandom(u64 seed, u64 number) : state_(seed) {
    state_ = next() + number;
    state_ = next();
  }

  // Its bias is below 2^-32.
  u32 below(u32 limit) {
    u64 bits = next();
    return ((bits >> 32) * limit + ((bits & 0xFFFFFFFF) * limit >> 32)) >> 32;
  }

 private:
  u64 next() {
    u64 bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
  }

  u64 state_;
};

}  // namespace oofsg
