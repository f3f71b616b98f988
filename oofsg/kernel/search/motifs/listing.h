// Counts many induced patterns at once, by visiting every connected set of vertices (Wernicke's ESU,
// 2006). Where labels or directions make thousands of patterns, that beats a search for each.
//
// A set grows a vertex at a time, and so does its state. A table made from the patterns leads from a
// state to the next by the new vertex's signature: the kinds of its loops and of its links to the
// vertices before it. A set that begins no pattern has no state, and is not grown.
#pragma once

#include <optional>

#include "base/amount.h"
#include "tile/switching.h"

namespace oofsg {

class SetListing {
 public:
  // There is none if the patterns are too large, or the table would take more than `most_bytes`.
  // The codes must be those of induced patterns that occur in the real network.
  static std::optional<SetListing> of(const Switching& real, const Alphabet& alphabet,
                                      const std::vector<Code>& codes, u64 most_bytes,
                                      const Pacer& pacer);

  // For each code, in the network whose ends lead to `others`. It throws Paused if the pacer is due.
  std::vector<Amount> count(const std::vector<u32>& others, Pacer& pacer) const;

 private:
  class Walk;

  struct Move {
    u64 signature;
    u32 from = kNone, to = 0;  // states; the empty set has 0
    u32 pattern = kNone;       // that the set then is
  };
  // A pattern's kinds by two positions, plus one. A loop's kind is at its own position.
  using KindMatrix = std::vector<std::vector<u64>>;

  explicit SetListing(const Switching& real) : real_(real), moves_(1024) {}

  size_t slot_of(u32 from, u64 signature) const;
  bool add_orders(const KindMatrix& kinds, u32 pattern, std::vector<u32>& order, u32 state);

  const Switching& real_;
  std::vector<Move> moves_;  // a hash table, at most half full
  u64 most_moves_ = 0;
  u32 states_ = 1, patterns_ = 0;
  u32 most_vertices_ = 0, bits_ = 0;  // of a pattern, and of each kind in a signature
};

}  // namespace oofsg
