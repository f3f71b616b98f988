// Finds the forced steps of a tree pattern (see pattern/level/forced.h), where edges are edges.
//
// A pattern grows only on its rightmost path. So a step there must extend every instance, whereas
// in a finished subtree one instance for each place of that subtree's root is enough.
#pragma once

#include <algorithm>
#include <utility>

#include "pattern/level/forced.h"
#include "pattern/trees/trees.h"
#include "tile/tiles.h"

namespace oofsg {

class ForcedChildren {
 public:
  explicit ForcedChildren(const Alphabet& alphabet)
      : alphabet_(alphabet), ordered_(is_ordered(alphabet)) {}

  void load(const Tile& tile) {
    tile_ = &tile;
    ends_ = tile.forest.ends.data();
    types_.assign(tile.forest.labels.size(), kUnknown);
    owners_.assign(types_.size(), kNone);
    rounds_.assign(types_.size(), 0);
  }

  void start(const Code& code) {
    code_ = &code;
    outline_.read(code, alphabet_);
    repeats_.assign(code.size() + 1, false);
    for (u32 at = 1; at <= code.size(); ++at) repeats_[at] = outline_.repeats(code, at);
    is_first_ = true;
    steps.clear();
  }

  // Keeps the steps that are forced in this graph too, which must hold the pattern. Returns whether
  // any are left. It gives them all up if the graph takes too long.
  bool narrow(u32 graph) {
    auto [first_slot, last_slot] = tile_->slots_of(graph);
    auto [first, last] = tile_->roots_of(alphabet_.types[(*code_)[0].type].source);
    most_work_ = work + kWorkInAnyGraph + kWorkPerSlot * u64{last_slot - first_slot};
    try {
      for (first = std::lower_bound(first, last, first_slot); first != last && *first < last_slot;
           ++first) {
        places_.clear();
        lists_.clear();
        unlisted_.clear();
        u32 fitted = fit(0, *first);
        if (fitted == kNone) continue;
        found_.clear();
        if (wants_any(0, outline_.ends[0])) add_within(0, {*first, fitted});
        add(kAboveTheRoot, kAboveTheRoot, *first);
        steps.swap(found_);
        is_first_ = false;
        if (steps.empty()) break;
      }
    } catch (const TooLong&) {
      std::fill(owners_.begin() + first_slot, owners_.begin() + last_slot, kNone);
      steps.clear();
    }
    return !steps.empty();
  }

  std::vector<u64> steps;  // their bits, sorted
  u64 work = 0;

 private:
  static constexpr u32 kUnknown = kNone - 1;
  // They keep a pattern in a graph to some milliseconds, and its places to some megabytes.
  static constexpr u64 kWorkInAnyGraph = 1'000'000, kWorkPerSlot = 4;

  struct TooLong {};
  // A slot that a position's subtree fits, and where in `lists_` its children's lists start.
  struct Place {
    u32 slot, lists;
  };
  // The places of one child, in `places_`.
  struct List {
    u32 position, first, last;
    u32 chosen;      // its place in one instance: the leftmost if siblings are ordered
    u32 usable_end;  // set by `add_unordered`
  };

  void spend(u64 more) {
    if ((work += more) > most_work_) throw TooLong();
  }

  // That of the edge from the slot's parent, or kNone.
  u32 type_of(u32 slot) {
    if (types_[slot] != kUnknown) return types_[slot];
    return types_[slot] = tile_->forest.type_into(slot, alphabet_);
  }

  u32 children_of(u32 position) const {
    u32 count = 0;
    for (u32 child = position + 1; child < outline_.ends[position]; child = outline_.ends[child])
      ++count;
    return count;
  }

  // Where the lists of the position's children start, or kNone if its subtree does not fit.
  u32 fit(u32 position, u32 slot) {
    if (ends_[slot] - slot < outline_.ends[position] - position) return kNone;
    if (outline_.ends[position] == position + 1) return 0;
    u32 start = lists_.size(), count = children_of(position), places = places_.size();
    lists_.resize(start + count);
    bool fits = true;
    for (u32 at = start, child = position + 1; fits && at < start + count;
         ++at, child = outline_.ends[child]) {
      List list = repeats_[child] ? lists_[at - 1] : list_places(child, slot);
      list.position = child;
      lists_[at] = list;
      fits = list.first < list.last;
    }
    if (fits &&
        (ordered_ || count == 1 ? choose_leftmost(start, count) : choose_apart(start, count)))
      return start;
    lists_.resize(start);
    places_.resize(places);
    return kNone;
  }

  List list_places(u32 position, u32 parent) {
    size_t start = unlisted_.size();
    for (u32 slot = parent + 1; slot < ends_[parent]; slot = ends_[slot]) {
      spend(1);
      if (type_of(slot) != (*code_)[position - 1].type) continue;
      if (u32 lists = fit(position, slot); lists != kNone) unlisted_.push_back({slot, lists});
    }
    u32 first = places_.size();
    for (size_t at = start; at < unlisted_.size(); ++at) places_.push_back(unlisted_[at]);
    unlisted_.resize(start);
    return {position, first, u32(places_.size()), kNone, 0};
  }

  // The first of the list's places from this slot on.
  u32 first_from(const List& list, u32 slot) const {
    auto is_before = [=](Place place) { return place.slot < slot; };
    const Place* all = places_.data();
    return std::partition_point(all + list.first, all + list.last, is_before) - all;
  }

  bool choose_leftmost(u32 start, u32 count) {
    for (u32 at = start, free = 0; at < start + count; ++at) {
      List& list = lists_[at];
      if ((list.chosen = first_from(list, free)) == list.last) return false;
      free = places_[list.chosen].slot + 1;
    }
    return true;
  }

  bool choose_apart(u32 start, u32 count) {
    u32 placed = 0;
    while (placed < count && (++round_, move(start + placed, true))) ++placed;
    set_owners(start, placed, false);
    return placed == count;
  }

  void set_owners(u32 start, u32 count, bool owned) {
    for (u32 at = start; at < start + count; ++at)
      owners_[places_[lists_[at].chosen].slot] = owned ? at : kNone;
  }

  // Whether a child can take a slot that this round has not tried, once others have made way.
  bool move(u32 child, bool takes_it) {
    List& list = lists_[child];
    spend(list.last - list.first);
    for (bool displaces : {false, true}) {
      for (u32 at = list.first; at < list.last; ++at) {
        u32 slot = places_[at].slot;
        if (rounds_[slot] == round_ || (owners_[slot] != kNone) != displaces) continue;
        rounds_[slot] = round_;
        if (displaces && !move(owners_[slot], takes_it)) continue;
        if (takes_it) owners_[slot] = child, list.chosen = at;
        return true;
      }
    }
    return false;
  }

  bool is_open(u32 position) const { return outline_.ends[position] == outline_.ends[0]; }

  // After the first instance, only the steps that are left matter.
  bool is_wanted(u64 step) const {
    return is_first_ || std::binary_search(steps.begin(), steps.end(), step);
  }
  bool wants_any(u32 first_position, u32 last_position) const {
    auto next = std::lower_bound(steps.begin(), steps.end(), Step(first_position, 0, 0).bits());
    return is_first_ || (next != steps.end() && *next >> 48 < last_position);
  }

  void add(u32 position, u32 gap, u32 slot) {
    u64 step = Step(position, gap, type_of(slot)).bits();
    if (type_of(slot) != kNone && is_wanted(step)) found_.push_back(step);
  }

  // Appends to `found_`, sorted, the forced steps in a position's subtree, given its place.
  void add_within(u32 position, Place place) {
    size_t start = found_.size();
    ordered_ ? add_ordered(position, place) : add_unordered(position, place);
    spend(1 + found_.size() - start);
    std::sort(found_.begin() + start, found_.end());
    found_.erase(std::unique(found_.begin() + start, found_.end()), found_.end());
  }

  // Adds the steps that a child has at all of the places [first, last), or else at any.
  void add_below(u32 child, u32 first, u32 last, bool at_all) {
    if (!wants_any(child, outline_.ends[child])) return;
    size_t start = found_.size();
    for (u32 at = first; at < last; ++at) {
      size_t middle = found_.size();
      add_within(child, places_[at]);
      if (!at_all) continue;
      if (at > first) {
        auto own = found_.begin() + middle;
        auto is_missing = [&](u64 step) { return !std::binary_search(own, found_.end(), step); };
        found_.erase(std::remove_if(found_.begin() + start, own, is_missing), found_.end());
      }
      if (found_.size() == start) return;
    }
  }

  // Under an open vertex, the finished children can keep to their leftmost places, whatever
  // follows. Under a finished one, each child can lie anywhere between its leftmost and rightmost.
  void add_ordered(u32 position, Place place) {
    u32 count = children_of(position), bound = ends_[place.slot];
    bool open = is_open(position);
    for (u32 gap = count; gap > 0; --gap) {
      List list = lists_[place.lists + gap - 1];
      u32 last = open && gap < count ? list.chosen + 1 : first_from(list, bound);
      add_below(list.position, list.chosen, last, open);
      u32 leftmost = places_[list.chosen].slot, rightmost = places_[last - 1].slot;
      add_between(position, gap, ends_[open ? rightmost : leftmost], bound);
      bound = open ? leftmost : rightmost;
    }
    add_between(position, 0, place.slot + 1, bound);
  }

  void add_between(u32 position, u32 gap, u32 first, u32 last) {
    for (u32 slot = first; slot < last; slot = ends_[slot]) add(position, gap, slot);
  }

  void add_unordered(u32 position, Place place) {
    u32 count = children_of(position), start = places_.size();
    set_owners(place.lists, count, true);
    // Every instance leaves as many children of each type unused as the chosen one does.
    for (u32 slot = place.slot + 1; slot < ends_[place.slot]; slot = ends_[slot]) {
      if (owners_[slot] == kNone) add(position, 0, slot);
    }
    for (u32 at = place.lists; at < place.lists + count; ++at) {
      u32 child = lists_[at].position;
      bool is_new = is_open(child) || !repeats_[child];
      if (is_new && wants_any(child, outline_.ends[child])) list_usable(at);
      lists_[at].usable_end = places_.size();
    }
    set_owners(place.lists, count, false);
    for (u32 at = place.lists, first = start; at < place.lists + count; ++at) {
      u32 last = lists_[at].usable_end;
      add_below(lists_[at].position, std::exchange(first, last), last, is_open(position));
    }
    places_.resize(start);
  }

  // Appends to `places_` those of a child that leave room for its siblings.
  void list_usable(u32 child) {
    const List& list = lists_[child];
    owners_[places_[list.chosen].slot] = kNone;
    for (u32 at = list.first; at < list.last; ++at) {
      Place place = places_[at];
      rounds_[place.slot] = ++round_;
      if (owners_[place.slot] == kNone || move(owners_[place.slot], false))
        places_.push_back(place);
    }
    owners_[places_[list.chosen].slot] = child;
  }

  const Alphabet& alphabet_;
  bool ordered_, is_first_ = true;
  const Tile* tile_ = nullptr;
  const u32* ends_ = nullptr;
  const Code* code_ = nullptr;
  TreeOutline outline_;
  std::vector<u8> repeats_;  // per position: whether its subtree equals the sibling's before
  std::vector<Place> places_;
  std::vector<Place> unlisted_;  // a stack of the places of the lists that are being made
  std::vector<u64> found_;       // a stack of steps
  std::vector<List> lists_;
  std::vector<u32> types_, owners_;  // per slot; an owner is a list
  std::vector<u64> rounds_;          // per slot: the last round of `move` that tried it
  u64 round_ = 0, most_work_ = 0;
};

}  // namespace oofsg
