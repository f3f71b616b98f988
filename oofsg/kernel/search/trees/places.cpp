#include "search/trees/places.h"

namespace oofsg {

Places::Places(const Code& code, const Alphabet& alphabet, const Forest& forest, const Pacer& pacer)
    : forest_(forest),
      pacer_(pacer),
      ordered_(is_ordered(alphabet)),
      embedded_(is_embedded(alphabet)) {
  outline_.read(code, alphabet);
  positions_.resize(outline_.parents.size());
  images_.resize(positions_.size());
  positions_[0].label = alphabet.types[code[0].type].source;
  for (u32 at = 1; at < positions_.size(); ++at) {
    positions_[at].arrival = forest.arrival_of(alphabet.types[code[at - 1].type]);
    std::vector<Group>& groups = positions_[outline_.parents[at]].groups;
    if (ordered_ || !outline_.repeats(code, at)) groups.push_back({at, 0});
    ++groups.back().count;
  }
}

void Places::load(u32 first, u32 last) {
  for (u32 at = positions_.size(); at-- > 0;) {
    pacer_.check();
    Position& position = positions_[at];
    std::vector<u32>& fits = position.fits;
    fits.clear();
    for (u32 slot = first; slot < last; ++slot) {
      if (at ? !forest_.arrives(slot, position.arrival) : !forest_.has_label(slot, position.label))
        continue;
      images_[at] = slot;
      if (position.groups.empty() || can_complete(at, at)) fits.push_back(slot);
    }
    position.lowest.clear();
    for (size_t fit = 0; embedded_ && fit < fits.size(); ++fit) {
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

// Those of a position's fits that an edge from `top` can reach.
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
    Siblings siblings = below(embedded_ ? first.lowest : first.fits, top);
    if (!ordered_) {
      antichain_.need({siblings.first, siblings.last, count});
      continue;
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
  for (; slot != last; ++slot) {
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
    position.ways.resize(position.fits.size());
    if (position.groups.empty()) {
      for (Natural& ways : position.ways) ways.digits.assign(1, 1);
    } else if (embedded_ && position.groups.size() == 1 && position.groups[0].count == 1) {
      sum_ways_below(position);
    } else {
      for (size_t fit = 0; fit < position.fits.size(); ++fit) {
        position.ways[fit] = ways_at(position, position.fits[fit]);
      }
    }
  }
  Natural total;
  for (const Natural& ways : positions_[0].ways) total.add(ways);
  return total;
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
    for (auto [slot, last, count] = below(child.fits, top); slot != last; ++slot) {
      choices_.push_back({*slot, group, &child.ways[slot - child.fits.data()]});
    }
    units.push_back(ordered_ ? group + 2 : units.back() * (position.groups[group].count + 1));
  }
  std::sort(choices_.begin(), choices_.end(), [](Choice a, Choice b) { return a.slot < b.slot; });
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
