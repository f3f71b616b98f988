// The instances of a tree pattern in one graph, without listing them. A step can only join the
// rightmost path, and what one vertex of that path allows depends on no other. So each has a tier:
// the slots that it can take, given everything above it and to its left. A pattern's instances take
// no more room than its depth times the graph's size, however many they are.
//
// Tiers never change, and those of a pattern serve its descendants. They are freed as a stack.
#pragma once

#include "pattern/trees/trees.h"
#include "search/trees/child_matching.h"

namespace oofsg {

class RightmostPaths {
 public:
  struct Mark {
    size_t slots, tiers, groups;
  };

  RightmostPaths(const Alphabet& alphabet, const Pacer& pacer)
      : ordered_(is_ordered(alphabet)),
        embedded_(is_embedded(alphabet)),
        pacer_(pacer),
        antichain_(pacer) {}

  void load(const Forest& forest) {
    forest_ = &forest;
    if (!ordered_ && !embedded_) matching_.load(forest);
    limited_ = forest.reach != kNone;
    is_free_.assign(limited_ ? forest.labels.size() : 0, 0);
  }

  // Whether a slot has no choice that an ancestor in the same tier lacks.
  bool ancestors_serve() const { return embedded_ && !limited_; }
  size_t bytes() const { return 2 * sizeof(u32) * slots_.size() + sizeof(Tier) * tiers_.size(); }

  Mark mark() const { return {slots_.size(), tiers_.size(), groups_.size()}; }
  void release(Mark mark) {
    slots_.resize(mark.slots);
    froms_.resize(mark.slots);
    tiers_.resize(mark.tiers);
    groups_.resize(mark.groups);
  }

  // For a new vertex: `add` its slots in the order of `for_each_free`, and then make them a tier.
  void add(u32 slot) { add(slot, slot + 1); }
  u32 open_tier(u32 above) { return end_tier(above, kNone); }

  u32 first_slot(u32 tier) const { return slots_[tiers_[tier].first]; }

  // Ends the subtree of a tier's vertex, and returns its parent's tier with that child finished.
  // `repeats` says that the subtree equals that of the child before.
  // With more `copies` of a leaf, the tier is only good for `for_each_free`, which finds nothing
  // below a slot that has no room for them.
  u32 close(u32 tier, bool repeats, u32 copies = 1) {
    Tier child = tiers_[tier], parent = tiers_[child.above];
    if (ancestors_serve()) keep_lowest(child);
    u32 group = kNone, skipped = ordered_ ? copies - 1 : 0;
    if (!ordered_) {
      Group before = repeats ? groups_[parent.group] : Group{0, 0, 0, parent.group};
      group = groups_.size();
      groups_.push_back({child.first, child.last, before.count + copies, before.earlier});
    }
    if (limited_) {
      add_ancestors_in_reach(parent, child, group, skipped);
    } else if (embedded_) {
      add_ancestors(parent, child, group, skipped);
    } else {
      add_parents(child, skipped);
    }
    return end_tier(parent.above, group);
  }

  // The slots that a further child of the tier's vertex can take, each once.
  template <class Visit>
  void for_each_free(u32 number, Visit visit) {
    Tier tier = tiers_[number];
    const u32* ends = forest_->ends.data();
    if (limited_) return for_each_free_in_reach(tier, visit);
    if (!embedded_ && tier.group != kNone) return for_each_free_child(tier, visit);
    for (u32 at = tier.first, covered = 0; at < tier.last; ++at) {
      u32 top = slots_[at], end = ends[top];
      if (!embedded_) {
        for (u32 slot = froms_[at]; slot < end; slot = ends[slot]) visit(slot);
        continue;
      }
      if (top < covered) continue;  // its ancestor has all its choices
      covered = end;
      if (tier.group == kNone) {
        for (u32 slot = froms_[at]; slot < end; ++slot) visit(slot);
      } else if (holds(top, tier.group)) {
        antichain_.for_each_free(visit);
      }
    }
  }

 private:
  // Its slots are sorted if edges are paths, and else in the order of their parents' tier.
  struct Tier {
    u32 first, last;  // in `slots_`
    u32 above;        // the parent's tier
    u32 group;        // in an unordered pattern, the last of its finished children; else kNone
  };
  // Equal finished children, and the slots that their subtree can take.
  struct Group {
    u32 first, last, count;
    u32 earlier;
  };

  void add(u32 slot, u32 from) {
    slots_.push_back(slot);
    froms_.push_back(from);
    ++unclaimed_;
  }

  u32 end_tier(u32 above, u32 group) {
    u32 last = slots_.size();
    tiers_.push_back({last - std::exchange(unclaimed_, 0), last, above, group});
    return tiers_.size() - 1;
  }

  // A slot with another below it leaves less room for siblings, and gives nothing for that.
  void keep_lowest(Tier& tier) {
    if (tier.last - tier.first == 1) return;
    u32 first = slots_.size();
    for (u32 at = tier.first; at < tier.last; ++at) {
      if (at + 1 == tier.last || slots_[at + 1] >= forest_->ends[slots_[at]]) add(slots_[at]);
    }
    tier.first = first;
    tier.last = first + std::exchange(unclaimed_, 0);
  }

  // Each of the child's slots was free below its parent, so nothing is left to test.
  void add_parents(Tier child, u32 skipped) {
    for (u32 at = child.first, latest = kNone, before = 0; at < child.last; ++at) {
      u32 slot = slots_[at], parent = forest_->parents[slot];
      before = std::exchange(latest, parent) == parent ? before + 1 : 0;
      if (before == skipped) add(parent, forest_->ends[slot]);
    }
  }

  void add_ancestors(Tier parent, Tier child, u32 group, u32 skipped) {
    for (u32 at = parent.first, covered = 0; at < parent.last; ++at) {
      u32 top = slots_[at], end = forest_->ends[top];
      const u32 *last = slots_.data() + child.last, *next = slots_.data() + child.first;
      if (*next < froms_[at]) next = std::lower_bound(next, last, froms_[at]);
      if (last - next <= skipped || *(next += skipped) >= end) continue;
      // The child's slots were free below the outermost, but perhaps not below the others.
      if (!ordered_ && top < covered && !holds(top, group)) continue;
      covered = std::max(covered, end);
      add(top, ordered_ ? forest_->ends[*next] : top + 1);
    }
  }

  // Where paths have a limit, each slot of the parent has choices of its own.
  void add_ancestors_in_reach(Tier parent, Tier child, u32 group, u32 skipped) {
    for (u32 at = parent.first; at < parent.last; ++at) {
      pacer_.check();
      u32 top = slots_[at];
      if (!ordered_) {
        if (holds(top, group)) add(top);
        continue;
      }
      const u32 *first = slots_.data() + child.first, *last = slots_.data() + child.last;
      forest_->lowest_in_reach(top, froms_[at], first, last, skipped + 1, scratch_);
      if (scratch_.size() > skipped) add(top, forest_->ends[scratch_[skipped]]);
    }
  }

  template <class Visit>
  void for_each_free_in_reach(Tier tier, Visit visit) {
    scratch_.clear();
    auto note = [&](u32 slot) {
      if (!std::exchange(is_free_[slot], 1)) scratch_.push_back(slot);
    };
    for (u32 at = tier.first; at < tier.last; ++at) {
      pacer_.check();
      u32 top = slots_[at];
      if (tier.group != kNone) {
        if (holds(top, tier.group)) antichain_.for_each_free(note);
        continue;
      }
      for (u32 slot = froms_[at]; slot < forest_->ends[top];) {
        forest_->reaches(top, slot) ? note(slot++) : void(slot = forest_->ends[slot]);
      }
    }
    if (tier.last - tier.first > 1) std::sort(scratch_.begin(), scratch_.end());
    for (u32 slot : scratch_) {
      is_free_[slot] = 0;
      visit(slot);
    }
  }

  bool holds(u32 top, u32 group) {
    antichain_.reset(*forest_, top);
    for (; group != kNone; group = groups_[group].earlier) {
      limited_ ? antichain_.need_in_reach(siblings_of(group)) : antichain_.need(siblings_of(group));
    }
    return antichain_.solve();
  }

  Siblings siblings_of(u32 number) const {
    const Group& group = groups_[number];
    return {slots_.data() + group.first, slots_.data() + group.last, group.count};
  }

  template <class Visit>
  void for_each_free_child(Tier tier, Visit visit) {
    rest_.clear();
    for (u32 group = tier.group; group != kNone; group = groups_[group].earlier) {
      rest_.push_back(siblings_of(group));
    }
    here_.resize(rest_.size());
    for (u32 at = tier.first; at < tier.last; ++at) {
      u32 top = slots_[at];
      auto is_child = [&](u32 slot) { return forest_->parents[slot] == top; };
      for (size_t group = 0; group < rest_.size(); ++group) {
        Siblings& rest = rest_[group];
        const u32* first = std::find_if(rest.first, rest.last, is_child);
        rest.first = std::find_if_not(first, rest.last, is_child);
        here_[group] = {first, rest.first, rest.count};
      }
      matching_.for_each_free(*forest_, top, here_, visit);
    }
  }

  bool ordered_, embedded_;
  bool limited_ = false;  // whether the tile has paths that are too long for an edge
  const Pacer& pacer_;
  const Forest* forest_ = nullptr;
  std::vector<u32> slots_;
  std::vector<u32> froms_;  // with each: in an ordered pattern, where its next child can start
  u32 unclaimed_ = 0;       // slots at the end that are in no tier yet
  std::vector<Tier> tiers_;
  std::vector<Group> groups_;
  Antichain antichain_;
  ChildMatching matching_;
  std::vector<Siblings> rest_, here_;
  std::vector<u32> scratch_;
  std::vector<u8> is_free_;  // per slot, while the free ones within reach are gathered
};

}  // namespace oofsg
