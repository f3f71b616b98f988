// Numbers distinct triples from 0, in the order in which they first appear.
#pragma once

#include "base/bytes.h"

namespace oofsg {

class Triples {
 public:
  struct Triple {
    u32 first, second, third;
  };

  u32 size() const { return triples_.size(); }
  const Triple& operator[](u32 number) const { return triples_[number]; }

  u32 add(u32 first, u32 second, u32 third = 0) {
    u32& slot = slot_of({first, second, third});
    if (slot != kNone) return slot;
    slot = size();
    triples_.push_back({first, second, third});
    if (2 * triples_.size() > slots_.size()) {
      slots_.assign(2 * slots_.size(), kNone);
      for (u32 at = 0; at < size(); ++at) slot_of(triples_[at]) = at;
    }
    return size() - 1;
  }

  void clear() {
    // The next use is likely to be as large as the last.
    size_t slots = kLeastSlots;
    while (slots < 2 * triples_.size()) slots *= 2;
    slots_.assign(slots, kNone);
    triples_.clear();
  }

 private:
  static constexpr size_t kLeastSlots = 256;

  u32& slot_of(Triple wanted) {
    u64 hash = (u64{wanted.first} << 32 | wanted.second) + wanted.third * 0xD6E8FEB86659FD93;
    for (size_t mask = slots_.size() - 1, slot = mix(hash) & mask;; slot = (slot + 1) & mask) {
      if (slots_[slot] == kNone) return slots_[slot];
      const Triple& held = triples_[slots_[slot]];
      if (held.first == wanted.first && held.second == wanted.second && held.third == wanted.third)
        return slots_[slot];
    }
  }

  std::vector<Triple> triples_;
  std::vector<u32> slots_ = std::vector<u32>(kLeastSlots, kNone);
};

}  // namespace oofsg
