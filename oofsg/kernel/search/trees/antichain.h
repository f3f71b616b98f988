// Places the children of an unordered pattern's vertex so that none lies below another. That is
// NP-complete (Kilpeläinen and Mannila), so it goes through the subsets of the children. Equal ones
// differ only in their number, and those with no choice are set aside. A frequent pattern has no
// more such subsets than it has frequent parts.
#pragma once

#include <algorithm>

#include "base/claim.h"
#include "shard/rooted.h"
#include "tile/forest.h"

namespace oofsg {

// Equal children of one pattern vertex, and the slots at which their subtree fits.
struct Siblings {
  const u32 *first, *last;  // sorted, and none below another
  u32 count;
};

class Antichain {
 public:
  explicit Antichain(const Pacer& pacer) : claim_(pacer) {}

  // Starts a question about the descendants of `top`.
  void reset(const Forest& forest, u32 top) {
    forest_ = &forest;
    ends_ = forest.ends.data();
    top_ = top;
    taken_.clear();
    open_.clear();
    possible_ = true;
  }

  void take(u32 slot) { taken_.push_back(slot); }

  // Their slots need not all lie below the top.
  void need(Siblings siblings) {
    siblings.first = std::upper_bound(siblings.first, siblings.last, top_);
    siblings.last = std::lower_bound(siblings.first, siblings.last, ends_[top_]);
    u32 choices = siblings.last - siblings.first;
    if (choices > siblings.count) return open_.push_back(siblings);
    possible_ &= choices == siblings.count;
    taken_.insert(taken_.end(), siblings.first, siblings.last);
  }

  // The same where paths have a limit. Their slots may then be any that are sorted.
  void need_in_reach(Siblings siblings) {
    if (in_reach_.size() <= open_.size()) in_reach_.emplace_back();
    std::vector<u32>& slots = in_reach_[open_.size()];
    forest_->lowest_in_reach(top_, top_ + 1, siblings.first, siblings.last, kNone, slots);
    need({slots.data(), slots.data() + slots.size(), siblings.count});
  }

  bool solve() {
    if (!possible_) return false;
    std::sort(taken_.begin(), taken_.end());
    for (size_t at = 1; at < taken_.size(); ++at) {
      if (taken_[at] < ends_[taken_[at - 1]]) return false;
    }
    fill(soonest_, top_ + 1, kNone, [&](const Siblings& siblings, u32 from, u32 best) {
      const u32* slot = std::lower_bound(siblings.first, siblings.last, from);
      while (slot != siblings.last && clashes(*slot)) ++slot;
      return slot == siblings.last ? best : std::min(best, ends_[*slot]);
    });
    return soonest_.back() != kNone;
  }

  // After `solve` has succeeded: in order, the slots that one more child could take.
  template <class Visit>
  void for_each_free(Visit visit) {
    find_gaps();
    auto gap = gaps_.begin();
    auto taken = taken_.begin();
    for (u32 slot = top_ + 1, reach = 0, end = ends_[top_]; slot < end; ++slot) {
      if (taken != taken_.end() && *taken == slot) {
        slot = ends_[*taken++] - 1;
        continue;
      }
      if (!forest_->reaches(top_, slot)) {
        slot = ends_[slot] - 1;
        continue;
      }
      for (; gap != gaps_.end() && gap->first <= slot; ++gap) reach = std::max(reach, gap->second);
      if (ends_[slot] <= reach && (taken == taken_.end() || ends_[slot] <= *taken)) visit(slot);
    }
  }

 private:
  static constexpr size_t kMostSubsets = 1 << 22;
  static constexpr size_t kBytesPerSubset = 16;  // in the two tables, and as a gap

  bool clashes(u32 slot) const {
    auto next = std::lower_bound(taken_.begin(), taken_.end(), slot);
    return (next != taken_.end() && *next < ends_[slot]) ||
           (next != taken_.begin() && slot < ends_[next[-1]]);
  }

  // A subset is a number with a digit for each group of siblings. `improve` adds one of a group.
  template <class Improve>
  void fill(std::vector<u32>& table, u32 of_none, u32 impossible, Improve improve) {
    size_t subsets = 1;
    for (const Siblings& siblings : open_) {
      if ((subsets *= siblings.count + 1) <= kMostSubsets) continue;
      throw TreeError(
          "An unordered embedded pattern has too many different children under one vertex to be "
          "matched. Give a smaller one for --containing, or --max-edges 22.");
    }
    claim_.cover(0, kBytesPerSubset * subsets, kBytesPerSubset * subsets);
    table.assign(subsets, impossible);
    table[0] = of_none;
    digits_.assign(open_.size(), 0);
    for (size_t subset = 1; subset < subsets; ++subset) {
      for (size_t group = 0; ++digits_[group] > open_[group].count; ++group) digits_[group] = 0;
      for (size_t group = 0, unit = 1; group < open_.size(); unit *= open_[group++].count + 1) {
        if (digits_[group] && table[subset - unit] != impossible) {
          table[subset] = improve(open_[group], table[subset - unit], table[subset]);
        }
      }
    }
  }

  // Each lies between some of the children, packed to the left, and the others, to the right.
  void find_gaps() {
    fill(latest_, ends_[top_], 0, [&](const Siblings& siblings, u32 before, u32 best) {
      const u32* end = std::partition_point(siblings.first, siblings.last,
                                            [&](u32 slot) { return ends_[slot] <= before; });
      while (end != siblings.first && clashes(end[-1])) --end;
      return end == siblings.first ? best : std::max(best, end[-1]);
    });
    gaps_.clear();
    for (size_t subset = 0; subset < soonest_.size(); ++subset) {
      u32 from = soonest_[subset], to = latest_[soonest_.size() - 1 - subset];
      if (from < to) gaps_.emplace_back(from, to);
    }
    std::sort(gaps_.begin(), gaps_.end());
  }

  Claim claim_;
  const Forest* forest_ = nullptr;
  const u32* ends_ = nullptr;
  u32 top_ = 0;
  bool possible_ = true;
  std::vector<u32> taken_;
  std::vector<Siblings> open_;         // those that have a choice
  std::vector<u32> soonest_, latest_;  // per subset: where it can end, and where it can start
  std::vector<u32> digits_;
  std::vector<std::vector<u32>> in_reach_;  // the slots of each of `open_`, if it made them
  std::vector<std::pair<u32, u32>> gaps_;
};

}  // namespace oofsg
