// Counts the ways to fill a family of slots with different vertices, no two of which are in
// conflict. The slots take their copies as sets, and each vertex has a mask of the slots that it
// fits.
//
// The count is one coefficient of a polynomial with a variable for each slot. Vertices with the
// same mask and no conflict give a power, so a hub's leaves cost one binomial coefficient.
#pragma once

#include "base/amount.h"
#include "base/pacer.h"
#include "search/occurrences/schedule.h"

namespace oofsg {

class Fillings {
 public:
  explicit Fillings(const Pacer& pacer) : pacer_(pacer) {}

  // The caller sets these. Without `conflict_starts`, there are no conflicts.
  std::vector<u32> masks;            // per listed vertex
  u32 unlisted_mask = 0;             // of further vertices, which have no conflicts
  u32 unlisted = 0;                  // how many those are
  std::vector<u32> conflict_starts;  // per listed vertex, and one past the last
  std::vector<u32> conflicts;        // places in `masks`, each once, and from both sides

  Amount count(const Schedule::Family& family);

 private:
  // A count for each partial filling, numbered in mixed radix.
  using Polynomial = std::vector<Amount>;
  using Vertices = std::vector<u32>;

  u64 pairs_among(const Vertices& some, u32 one, u32 other);
  Polynomial unit() const;
  Polynomial with_one_more(const Polynomial& before, u32 mask) const;
  void add_free(Polynomial& product, u32 mask, u32 vertices, u32 most) const;
  void multiply(Polynomial& product, const Polynomial& factor, u32 most) const;
  Polynomial up_to_pairs(const Vertices& some, u32 most);
  Polynomial among(Vertices some, u32 most);
  Vertices split_off_largest(const Vertices& some, Polynomial& rest, u32 most);
  void mark(const Vertices& some);

  template <class Take>
  void for_each_conflict(u32 vertex, Take take) const {
    if (conflict_starts.empty()) return;
    for (u32 at = conflict_starts[vertex]; at < conflict_starts[vertex + 1]; ++at) {
      if (stamps_[conflicts[at]] == stamp_) take(conflicts[at]);
    }
  }

  const Pacer& pacer_;
  std::vector<u32> copies_, strides_;  // per slot
  std::vector<u32> sizes_;             // per partial filling: its vertices
  std::vector<u64> stamps_;            // per listed vertex: `stamp_` if it is marked
  u64 stamp_ = 0;
  Vertices all_;
};

}  // namespace oofsg
