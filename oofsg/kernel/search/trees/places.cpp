#include "search/trees/places.h"

namespace oofsg {
namespace {

constexpr size_t kBytesPerFit = 2 * sizeof(u32);
constexpr size_t kBytesPerCount = 80;  // with a few digits on the heap
constexpr size_t kCountsKept = 1024;   // room for so many stays with a position

}  // namespace

Places::Places(const Code& code, const Alphabet& alphabet, const Tile& tile, const Pacer& pacer)
    : tile_(tile),
      forest_(tile.forest),
      pacer_(pacer),
      claim_(pacer),
      ordered_(is_ordered(alphabet)),
      embedded_(is_embedded(alphabet)),
      antichain_(pacer) {
  outline_.read(code, alphabet);
  positions_.resize(outline_.parents.size());
  images_.resize(positions_.size());
  positions_[0].label = alphabet.types[code[0].type].source;
  for (u32 at = 1; at < positions_.size(); ++at) {
    positions_[at].label = alphabet.types[code[at - 1].type].target;
    positions_[at].arrival = forest_.arrival_of(alphabet.types[code[at - 1].type]);
    std::vector<Group>& groups = positions_[outline_.parents[at]].groups;
    if (ordered_ || !outline_.repeats(code, at)) groups.push_back({at, 0});
    ++groups.back().count;
  }
}

void Places::load(u32 first, u32 last) {
  held_ = 0;
  at_most_ = (kBytesPerFit * positions_.size() + 2 * kBytesPerCount) * (last - first);
  for (u32 at = positions_.size(); at-- > 0;) {
    pacer_.check();
    Position& position = positions_[at];
    std::vector<u32>& fits = position.fits;
    fits.clear();
    auto [slot, end] = tile_.roots_of(position.label);
    slot = std::lower_bound(slot, end, first);
    end = std::lower_bound(slot, end, last);
    claim_.cover(held_, kBytesPerFit * (end - slot), at_most_);
    for (; slot != end; ++slot) {
      if (at && !forest_.arrives(*slot, position.arrival)) continue;
      images_[at] = *slot;
      if (position.groups.empty() || can_complete(at, at)) fits.push_back(*slot);
    }
    held_ += kBytesPerFit * fits.size();
    position.lowest.clear();
    for (size_t fit = 0; embedded_ && forest_.reach == kNone && fit < fits.size(); ++fit) {
      if (fit + 1 == fits.size() || fits[fit + 1] >= forest_.ends[fits[fit]]) {
        position.lowest.push_back(fits[fit]);
      }
    }
    if (embedded_ || at == 0) continue;
    std::sort(fits.begin(), fits.end(), [&](u32 a, u32 b) {
      return std::pair(forest_.parents[a], a) < std::pair(forest_.parents[b], b);
    });
  }
}

// Those of a position's fits that an edge from `top` can reach, if paths have no limit.
Siblings Places::below(const std::vector<u32>& slots, u32 top) const {
  const u32 *first = slots.data(), *last = first + slots.size();
  if (embedded_) {
    first = std::upper_bound(first, last, top);
    return {first, std::lower_bound(first, last, forest_.ends[top]), 1};
  }
  first = std::partition_point(first, last, [&](u32 slot) { return forest_.parents[slot] < top; });
  last = std::partition_point(first, last, [&](u32 slot) { return forest_.parents[slot] == top; });
  return {first, last, 1};
}

bool Places::can_complete(u32 position, u32 placed) {
  u32 top = images_[position], from = placed == position ? top : forest_.ends[images_[placed]];
  if (!ordered_) antichain_.reset(forest_, top);
  for (auto [child, count] : positions_[position].groups) {
    const Position& first = positions_[child];
    for (; count && child <= placed; child = outline_.ends[child], --count) {
      if (!ordered_) antichain_.take(images_[child]);
    }
    if (count == 0) continue;
    bool limited = forest_.reach != kNone;
    Siblings siblings = below(embedded_ && !limited ? first.lowest : first.fits, top);
    siblings.count = count;
    if (!ordered_) {
      limited ? antichain_.need_in_reach(siblings) : antichain_.need(siblings);
      continue;
    }
    if (limited) {
      forest_.lowest_in_reach(top, from, siblings.first, siblings.last, 1, scratch_);
      siblings = {scratch_.data(), scratch_.data() + scratch_.size(), 1};
    }
    const u32* next = std::lower_bound(siblings.first, siblings.last, from);
    if (next == siblings.last) return false;
    from = forest_.ends[*next];
  }
  return ordered_ || antichain_.solve();
}

void Places::embeddings(const Take& take) {
  for (u32 root : positions_[0].fits) {
    images_[0] = root;
    place(1, take);
  }
}

void Places::place(u32 position, const Take& take) {
  if (position == positions_.size()) return take(images_);
  pacer_.check();
  u32 parent = outline_.parents[position], previous = outline_.previous[position];
  auto [slot, last, count] = below(positions_[position].fits, images_[parent]);
  if (ordered_ && previous != kNone) {
    slot = std::lower_bound(slot, last, forest_.ends[images_[previous]]);
  }
  for (; (slot = forest_.next_in_reach(images_[parent], slot, last)) != last; ++slot) {
    auto overlaps = [&, own = *slot](u32 other) {
      return other < forest_.ends[own] && own < forest_.ends[other];
    };
    u32 sibling = ordered_ ? kNone : previous;
    while (sibling != kNone && !overlaps(images_[sibling])) sibling = outline_.previous[sibling];
    images_[position] = *slot;
    if (sibling == kNone && can_complete(parent, position)) place(position + 1, take);
  }
}

Natural Places::occurrences() {
  for (u32 at = positions_.size(); at-- > 0;) {
    Position& position = positions_[at];
    claim_.cover(held_, kBytesPerCount * position.fits.size(), at_most_);
    held_ += kBytesPerCount * position.fits.size();
    position.ways.resize(position.fits.size());
    if (position.groups.empty()) {
      for (Natural& ways : position.ways) ways.digits.assign(1, 1);
    } else if (embedded_ && forest_.reach == kNone && position.groups.size() == 1 &&
               position.groups[0].count == 1) {
      sum_ways_below(position);
    } else {
      for (size_t fit = 0; fit < position.fits.size(); ++fit) {
        position.ways[fit] = ways_at(position, position.fits[fit]);
      }
    }
    for (u32 child = at + 1; child < outline_.ends[at]; child = outline_.ends[child])
      release_ways(positions_[child]);
  }
  Natural total;
  for (const Natural& ways : positions_[0].ways) total.add(ways);
  return total;
}

void Places::release_ways(Position& position) {
  held_ -= kBytesPerCount * position.fits.size();
  if (position.ways.size() > kCountsKept) std::vector<Natural>().swap(position.ways);
}

// For an only child. A fit takes over the sums of those below it, or a chain would be quadratic.
void Places::sum_ways_below(Position& position) {
  const Position& child = positions_[position.groups[0].position];
  std::vector<std::pair<u32, const Natural*>> loose;  // a slot, and the ways at and below it
  size_t next = child.fits.size();
  for (size_t fit = position.fits.size(); fit-- > 0;) {
    u32 top = position.fits[fit];
    for (; next > 0 && child.fits[next - 1] > top; --next) {
      loose.emplace_back(child.fits[next - 1], &child.ways[next - 1]);
    }
    Natural& sum = position.ways[fit];
    sum.digits.clear();
    for (; !loose.empty() && loose.back().first < forest_.ends[top]; loose.pop_back()) {
      sum.add(*loose.back().second);
    }
    loose.emplace_back(top, &sum);
  }
}

// Goes through the slots below `top` in order, with the ways to place each subset of the children
// wholly before the slot. An ordered pattern's subsets are its first so many children.
Natural Places::ways_at(const Position& position, u32 top) {
  choices_.clear();
  std::vector<size_t> units{1};
  for (u32 group = 0; group < position.groups.size(); ++group) {
    const Position& child = positions_[position.groups[group].position];
    for (auto [slot, last, count] = below(child.fits, top);
         (slot = forest_.next_in_reach(top, slot, last)) != last; ++slot) {
      choices_.push_back({*slot, group, &child.ways[slot - child.fits.data()]});
    }
    units.push_back(ordered_ ? group + 2 : units.back() * (position.groups[group].count + 1));
  }
  std::sort(choices_.begin(), choices_.end(), [](Choice a, Choice b) { return a.slot < b.slot; });
  size_t held = held_ + sizeof(Choice) * choices_.size(), table = kBytesPerCount * units.back();
  claim_.cover(held, table, at_most_ + table);
  by_subset_.resize(units.back());
  for (Natural& ways : by_subset_) ways.digits.clear();
  by_subset_[0].digits.assign(1, 1);

  struct Pending {
    u32 end;  // of the slot that was taken, from which on these ways count
    size_t subset;
    Natural ways;
  };
  std::vector<Pending> pending;
  auto advance_to = [&](u32 slot) {
    for (; !pending.empty() && pending.back().end <= slot; pending.pop_back()) {
      by_subset_[pending.back().subset].add(pending.back().ways);
    }
  };
  for (auto [slot, group, ways] : choices_) {
    pacer_.check();
    advance_to(slot);
    claim_.cover(held + table + kBytesPerCount * pending.size(), table, at_most_ + held + table);
    size_t unit = ordered_ ? 1 : units[group], count = position.groups[group].count;
    size_t first = ordered_ ? group : 0, last = ordered_ ? group + 1 : units.back();
    for (size_t subset = first; subset < last; ++subset) {
      if (by_subset_[subset].digits.empty()) continue;
      if (!ordered_ && subset / unit % (count + 1) == count) continue;
      pending.push_back({forest_.ends[slot], subset + unit, by_subset_[subset]});
      pending.back().ways.multiply(*ways);
    }
  }
  advance_to(kNone);
  return by_subset_.back();
}

}  // namespace oofsg
