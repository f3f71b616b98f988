// Under a taxonomy, a label in a graph is matched both by itself and by its ancestors. An Ancestry
// lists those labels for each label of a shard or block. If it is empty, labels match only when
// they are equal. An Ancestry is never stored with its shard.
#pragma once

#include <algorithm>

#include "base/bytes.h"

namespace oofsg {

// Sorted lists of numbers, which are themselves numbered from 0.
class NumberLists {
 public:
  struct List {
    const u32 *first, *last;

    const u32* begin() const { return first; }
    const u32* end() const { return last; }
    u32 size() const { return last - first; }
    bool has(u32 number) const { return std::binary_search(first, last, number); }
  };

  u32 size() const { return starts_.size() - 1; }
  bool empty() const { return size() == 0; }
  size_t bytes() const { return sizeof(u32) * (starts_.capacity() + numbers_.capacity()); }

  List operator[](u32 list) const {
    return {numbers_.data() + starts_[list], numbers_.data() + starts_[list + 1]};
  }

  // Sorts `numbers`, and adds them as a list without repeats. Returns the number of that list.
  u32 add(std::vector<u32>& numbers) {
    std::sort(numbers.begin(), numbers.end());
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    require(numbers_.size() + numbers.size() < kNone, "a taxonomy gives too many labels");
    numbers_.insert(numbers_.end(), numbers.begin(), numbers.end());
    starts_.push_back(numbers_.size());
    return size() - 1;
  }

 private:
  std::vector<u32> starts_{0}, numbers_;
};

// For each label of a shard or block: itself and its ancestors, which are among those labels too.
using Ancestry = NumberLists;

// Calls `take` with each label that matches this one.
template <class Take>
void for_each_matching(const Ancestry& ancestry, const u32 label, Take take) {
  if (ancestry.empty()) return take(label);
  for (u32 each : ancestry[label]) take(each);
}

inline u64 ways_to_match(const Ancestry& ancestry, u32 label) {
  return ancestry.empty() ? 1 : ancestry[label].size();
}

}  // namespace oofsg
