// Decides whether each of some items can be given a partner of its own, which is a bipartite
// matching that covers the items. It uses Kuhn's augmenting paths. The caller says which pairs fit
// through a callback, so the bipartite graph is never built.
#pragma once

#include "base/bytes.h"

namespace oofsg {

class Bipartite {
 public:
  // `fits(item, partner)` may itself call `covers`.
  template <class Fits>
  bool covers(u32 items, u32 partners, Fits fits) {
    if (items == 1) {
      for (u32 partner = 0; partner < partners; ++partner) {
        if (fits(0, partner)) return true;
      }
      return false;
    }
    size_t base = partners_.size();
    u32 item = 0;
    while (item < items && augment(item, item, base, partners, fits)) ++item;
    partners_.resize(base);
    return item == items;
  }

 private:
  struct Partner {
    u32 owner, last_round;
  };

  template <class Fits>
  bool augment(u32 item, u32 round, size_t base, u32 partners, Fits& fits) {
    for (u32 at = 0; at < partners; ++at) {
      bool is_taken = base + at < partners_.size() && partners_[base + at].owner != kNone;
      if (is_taken || !fits(item, at)) continue;
      if (base + at >= partners_.size()) partners_.resize(base + at + 1, {kNone, kNone});
      partners_[base + at].owner = item;
      return true;
    }
    for (u32 at = 0; base + at < partners_.size(); ++at) {
      Partner held = partners_[base + at];
      if (held.owner == kNone || held.last_round == round || !fits(item, at)) continue;
      partners_[base + at].last_round = round;
      if (!augment(held.owner, round, base, partners, fits)) continue;
      partners_[base + at].owner = item;
      return true;
    }
    return false;
  }

  // A range for each call under way. It ends at the last partner taken, as a hub has thousands.
  std::vector<Partner> partners_;
};

}  // namespace oofsg
