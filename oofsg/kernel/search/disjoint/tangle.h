// A tangle is a set of occurrences that are linked by overlaps. Disjoint support needs the largest
// number of them that do not overlap, which in general takes an integer program. `Tangle` keeps a
// lower and an upper bound on that number and tightens them by cheap means, so that no program is
// needed where they meet.
#pragma once

#include "base/pacer.h"

namespace oofsg {

// Each occurrence is a set of the items that it shares with others, numbered from 0.
struct Tangle {
  std::vector<u32> starts{0};  // per set, and one past the last
  std::vector<u32> items;
  u32 item_count = 0;
  std::vector<u8> chosen;  // per set: whether it is in the best packing known
  u32 most = kNone;        // no packing has more sets

  u32 size() const { return starts.size() - 1; }
  u32 least() const;
  // Improves `chosen` and `most` where that is cheap.
  void narrow(const Pacer& pacer);
};

}  // namespace oofsg
