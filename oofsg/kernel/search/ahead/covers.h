// A cover is a frequent set of the host's edges that the search has already found, so no subset of
// it needs to be searched. Each branch keeps a Focus, which lists only the covers that contain all
// edges that the branch has taken. That is the progressive focusing of GenMax.
#pragma once

#include <algorithm>

#include "search/ahead/bit_set.h"
#include "search/ahead/effort.h"

namespace oofsg::ahead {

class Covers {
 public:
  struct Focus {
    std::vector<u32> numbers;
    u32 seen = 0;  // The covers before this one have been considered.
  };

  explicit Covers(Effort& effort) : effort_(effort) {}

  void add(const BitSet& cover) { all_.push_back(cover); }
  size_t bytes() const { return all_.capacity() * sizeof(BitSet); }

  // Adds the new covers to a focus, and keeps those that have all of these edges.
  void refresh(Focus& focus, const BitSet& taken) const {
    std::vector<u32>& own = focus.numbers;
    effort_.spend(own.size() + all_.size() - focus.seen);
    while (focus.seen < all_.size()) own.push_back(focus.seen++);
    auto is_elsewhere = [&](u32 at) { return !taken.is_within(all_[at]); };
    own.erase(std::remove_if(own.begin(), own.end(), is_elsewhere), own.end());
  }

  bool hold(const Focus& focus, const BitSet& edges) const {
    effort_.spend(focus.numbers.size());
    return std::any_of(focus.numbers.rbegin(), focus.numbers.rend(),
                       [&](u32 at) { return edges.is_within(all_[at]); });
  }

  // The one with most of these edges; empty if there is none.
  BitSet best(const Focus& focus, const BitSet& edges) const {
    effort_.spend(3 * focus.numbers.size());
    u32 best = kNone, fewest = kNone;
    for (u32 at : focus.numbers) {
      if (u32 lacking = (edges - all_[at]).size(); lacking < fewest) best = at, fewest = lacking;
    }
    return best == kNone ? BitSet() : all_[best];
  }

 private:
  Effort& effort_;
  std::vector<BitSet> all_;
};

}  // namespace oofsg::ahead
