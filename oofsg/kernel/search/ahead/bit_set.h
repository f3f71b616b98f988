// A set of the edges, or of the vertices, of one graph. Its fixed size limits the graphs that the
// look-ahead takes, and spares the search from allocating.
#pragma once

#include <array>

#include "base/bytes.h"

namespace oofsg::ahead {

class BitSet {
 public:
  static constexpr u32 kCapacity = 1024;  // A peptide of 120 residues has fewer bonds.

  // The numbers below `count`.
  static BitSet up_to(u32 count) {
    BitSet set;
    for (u32 at = 0; at < count / 64; ++at) set.words_[at] = ~u64{0};
    if (count % 64) set.words_[count / 64] = (u64{1} << count % 64) - 1;
    return set;
  }

  bool has(u32 item) const { return words_[item / 64] >> item % 64 & 1; }
  void add(u32 item) { words_[item / 64] |= u64{1} << item % 64; }
  void remove(u32 item) { words_[item / 64] &= ~(u64{1} << item % 64); }

  bool empty() const { return is_within({}); }
  bool is_within(const BitSet& other) const {
    u64 outside = 0;
    for (u32 at = 0; at < kWords; ++at) outside |= words_[at] & ~other.words_[at];
    return !outside;
  }
  bool operator==(const BitSet& other) const { return words_ == other.words_; }
  bool operator!=(const BitSet& other) const { return words_ != other.words_; }

  u32 size() const {
    u32 count = 0;
    for (u64 word : words_) {
      if (word) count += __builtin_popcountll(word);
    }
    return count;
  }

  // The least item, or kNone.
  u32 first() const {
    for (u32 at = 0; at < kWords; ++at) {
      if (words_[at]) return 64 * at + __builtin_ctzll(words_[at]);
    }
    return kNone;
  }

  // `take` may remove the item that it is given.
  template <class Take>
  void for_each(Take take) const {
    for (u32 at = 0; at < kWords; ++at) {
      for (u64 word = words_[at]; word; word &= word - 1) take(64 * at + __builtin_ctzll(word));
    }
  }

  BitSet operator&(BitSet other) const {
    for (u32 at = 0; at < kWords; ++at) other.words_[at] &= words_[at];
    return other;
  }
  BitSet operator|(BitSet other) const {
    for (u32 at = 0; at < kWords; ++at) other.words_[at] |= words_[at];
    return other;
  }
  BitSet operator-(BitSet other) const {
    for (u32 at = 0; at < kWords; ++at) other.words_[at] = words_[at] & ~other.words_[at];
    return other;
  }

 private:
  static constexpr u32 kWords = kCapacity / 64;

  std::array<u64, kWords> words_{};
};

}  // namespace oofsg::ahead
