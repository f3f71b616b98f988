// What a tile of rooted trees has in place of arcs. Its slots are in pre-order, so a vertex's
// descendants are the slots after it, up to its end: Zaki's scope. A vertex with a rare label is
// left out, and its children take its place.
#pragma once

#include <algorithm>

#include "pattern/alphabet.h"

namespace oofsg {

// A vertex's label with that of the edge from its parent. With the label above, it gives a type.
struct Arrival {
  u32 edge_label, label;

  std::string_view text() const { return {reinterpret_cast<const char*>(this), sizeof *this}; }
};

struct Forest {
  // Per slot:
  std::vector<u32> labels;
  std::vector<u32> ends;      // one past its last descendant
  std::vector<u32> parents;   // kNone for a root
  std::vector<u32> arrivals;  // a number in `numbers`; 0 if it can only be a pattern's root
  std::vector<u32> depths;    // in the input; only if there is a `reach`
  std::vector<u32> shapes;    // only for whole subtrees, and kNone if it has none: whole_shapes.h

  u32 reach = kNone;  // the longest path for a pattern's edge, if the tile has longer ones
  Dictionary shape_texts;
  Dictionary numbers;  // of arrivals

  // Under a taxonomy a slot has several labels and arrivals. `labels` and `arrivals` then hold
  // numbers of these lists.
  NumberLists label_sets, arrival_sets;

  bool has_label(u32 slot, u32 label) const {
    return label_sets.empty() ? labels[slot] == label : label_sets[labels[slot]].has(label);
  }
  bool arrives(u32 slot, u32 number) const {
    return label_sets.empty() ? arrivals[slot] == number : arrival_sets[arrivals[slot]].has(number);
  }

  // The arrival at the lower end of a type of edge, or kNone if no slot has it.
  u32 arrival_of(const Type& type) const {
    return numbers.find(Arrival{type.link / 2, type.target}.text());
  }
  Arrival arrival(u32 number) const { return Reader(numbers.texts()[number]).value<Arrival>(); }

  // That of the edge from the slot's parent, or kNone.
  u32 type_into(u32 slot, const Alphabet& alphabet) const {
    if (arrivals[slot] == 0) return kNone;
    auto [edge, label] = arrival(arrivals[slot]);
    return alphabet.find(labels[parents[slot]], true, edge, label);
  }

  // For a descendant of `top`. If it is out of reach, so are its own descendants.
  bool reaches(u32 top, u32 slot) const {
    return reach == kNone || depths[slot] - depths[top] <= reach;
  }

  // In a sorted list of the descendants of `top`: the first from `slot` on that is within reach.
  const u32* next_in_reach(u32 top, const u32* slot, const u32* last) const {
    while (slot != last && !reaches(top, *slot)) slot = std::lower_bound(slot, last, ends[*slot]);
    return slot;
  }

  // Of some sorted slots, those below `top` and from `from` on that are within its reach, and have
  // no other such slot below them. They leave the most room for siblings. It finds at least `most`.
  void lowest_in_reach(u32 top, u32 from, const u32* slot, const u32* last, size_t most,
                       std::vector<u32>& lowest) const {
    lowest.clear();
    slot = std::lower_bound(slot, last, from);
    last = std::lower_bound(slot, last, ends[top]);
    for (; (slot = next_in_reach(top, slot, last)) != last && lowest.size() <= most; ++slot) {
      if (!lowest.empty() && *slot < ends[lowest.back()]) lowest.pop_back();
      lowest.push_back(*slot);
    }
  }

  size_t bytes() const {
    size_t words = 4 * labels.capacity() + depths.capacity() + shapes.capacity();
    return words * sizeof(u32) + 32 * (numbers.texts().size() + shape_texts.texts().size()) +
           shape_texts.texts().letters.capacity() + label_sets.bytes() + arrival_sets.bytes();
  }
};

}  // namespace oofsg
