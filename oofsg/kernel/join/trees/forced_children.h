// Finds the forced steps of a tree pattern (see pattern/level/forced.h), where edges are edges.
//
// A pattern grows only on its rightmost path. So a step there must extend every instance, whereas
// in a finished subtree one instance for each place of that subtree's root is enough.
#pragma once

#include <algorithm>
#include <iterator>
#include <utility>

#include "pattern/level/forced.h"
#include "pattern/trees/trees.h"
#include "tile/tiles.h"

namespace oofsg {

class ForcedChildren {
 public:
  using Steps = std::vector<u64>;  // their bits, sorted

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
        u32 fitted = fit(0, *first);
        if (fitted == kNone) continue;
        Steps own = steps_within(0, {*first, fitted});
        if (type_of(*first) != kNone)
          own.push_back(Step(kAboveTheRoot, kAboveTheRoot, type_of(*first)).bits());
        std::exchange(is_first_, false) ? steps.swap(own) : keep_common(steps, own);
        if (steps.empty()) break;
      }
    } catch (const TooLong&) {
      std::fill(owners_.begin() + first_slot, owners_.begin() + last_slot, kNone);
      steps.clear();
    }
    return !steps.empty();
  }

  Steps steps;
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
    u32 chosen;  // its place in one instance: the leftmost if siblings are ordered
  };

  void spend(u64 more) {
    if ((work += more) > most_work_) throw TooLong();
  }

  // That of the edge from the slot's parent, or kNone.
  u32 type_of(u32 slot) {
    if (types_[slot] != kUnknown) return types_[slot];
    const Forest& forest = tile_->forest;
    if (forest.arrivals[slot] == 0) return types_[slot] = kNone;
    auto [edge, label] = forest.arrival(forest.arrivals[slot]);
    return types_[slot] = alphabet_.find(forest.labels[forest.parents[slot]], true, edge, label);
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
    u32 start = lists_.size(), count = children_of(position), places = places_.size();
    lists_.resize(start + count);
    bool fits = true;
    for (u32 at = start, child = position + 1; fits && at < start + count;
         ++at, child = outline_.ends[child]) {
      List list = outline_.repeats(*code_, child) ? lists_[at - 1] : list_places(child, slot);
      list.position = child;
      lists_[at] = list;
      fits = list.first < list.last;
    }
    if (fits && (ordered_ ? choose_leftmost(start, count) : choose_apart(start, count)))
      return start;
    lists_.resize(start);
    places_.resize(places);
    return kNone;
  }

  List list_places(u32 position, u32 parent) {
    std::vector<Place> found;
    for (u32 slot = parent + 1; slot < ends_[parent]; slot = ends_[slot]) {
      spend(1);
      if (type_of(slot) != (*code_)[position - 1].type) continue;
      if (u32 lists = fit(position, slot); lists != kNone) found.push_back({slot, lists});
    }
    places_.insert(places_.end(), found.begin(), found.end());
    return {position, u32(places_.size() - found.size()), u32(places_.size()), kNone};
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

  // The forced steps in a position's subtree, given its place.
  Steps steps_within(u32 position, Place place) {
    Steps found;
    ordered_ ? add_ordered(position, place, found) : add_unordered(position, place, found);
    spend(1 + found.size());
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }

  // Adds the steps that a child has at all of these places, or else at any.
  void add_below(u32 child, const std::vector<Place>& places, bool at_all, Steps& found) {
    Steps common;
    for (size_t at = 0; at < places.size(); ++at) {
      Steps own = steps_within(child, places[at]);
      if (!at_all) {
        found.insert(found.end(), own.begin(), own.end());
        continue;
      }
      at == 0 ? common.swap(own) : keep_common(common, own);
      if (common.empty()) return;
    }
    found.insert(found.end(), common.begin(), common.end());
  }

  // Under an open vertex, the finished children can keep to their leftmost places, whatever
  // follows. Under a finished one, each child can lie anywhere between its leftmost and rightmost.
  void add_ordered(u32 position, Place place, Steps& found) {
    u32 count = children_of(position), bound = ends_[place.slot];
    bool open = is_open(position);
    for (u32 gap = count; gap > 0; --gap) {
      List list = lists_[place.lists + gap - 1];
      u32 last = open && gap < count ? list.chosen + 1 : first_from(list, bound);
      std::vector<Place> places(places_.begin() + list.chosen, places_.begin() + last);
      add_below(list.position, places, open, found);
      add_between(position, gap, ends_[(open ? places.back() : places.front()).slot], bound, found);
      bound = (open ? places.front() : places.back()).slot;
    }
    add_between(position, 0, place.slot + 1, bound, found);
  }

  void add_between(u32 position, u32 gap, u32 first, u32 last, Steps& found) {
    for (u32 slot = first; slot < last; slot = ends_[slot]) {
      if (type_of(slot) != kNone) found.push_back(Step(position, gap, type_of(slot)).bits());
    }
  }

  void add_unordered(u32 position, Place place, Steps& found) {
    u32 count = children_of(position);
    std::vector<std::vector<Place>> places(count);
    set_owners(place.lists, count, true);
    // Every instance leaves as many children of each type unused as the chosen one does.
    for (u32 slot = place.slot + 1; slot < ends_[place.slot]; slot = ends_[slot]) {
      if (owners_[slot] == kNone && type_of(slot) != kNone)
        found.push_back(Step(position, 0, type_of(slot)).bits());
    }
    for (u32 at = 0; at < count; ++at) {
      u32 child = lists_[place.lists + at].position;
      if (is_open(child) || !outline_.repeats(*code_, child))
        places[at] = usable_places(place.lists + at);
    }
    set_owners(place.lists, count, false);
    for (u32 at = 0; at < count; ++at)
      add_below(lists_[place.lists + at].position, places[at], is_open(position), found);
  }

  // Those that leave room for the child's siblings.
  std::vector<Place> usable_places(u32 child) {
    std::vector<Place> usable;
    const List& list = lists_[child];
    owners_[places_[list.chosen].slot] = kNone;
    for (u32 at = list.first; at < list.last; ++at) {
      u32 slot = places_[at].slot;
      rounds_[slot] = ++round_;
      if (owners_[slot] == kNone || move(owners_[slot], false)) usable.push_back(places_[at]);
    }
    owners_[places_[list.chosen].slot] = child;
    return usable;
  }

  static void keep_common(Steps& steps, const Steps& others) {
    Steps common;
    std::set_intersection(steps.begin(), steps.end(), others.begin(), others.end(),
                          std::back_inserter(common));
    steps.swap(common);
  }

  const Alphabet& alphabet_;
  bool ordered_, is_first_ = true;
  const Tile* tile_ = nullptr;
  const u32* ends_ = nullptr;
  const Code* code_ = nullptr;
  TreeOutline outline_;
  std::vector<Place> places_;
  std::vector<List> lists_;
  std::vector<u32> types_, owners_;  // per slot; an owner is a list
  std::vector<u64> rounds_;          // per slot: the last round of `move` that tried it
  u64 round_ = 0, most_work_ = 0;
};

}  // namespace oofsg
