// What a tile of rooted trees has in place of arcs. Its slots are in pre-order, so a vertex's
// descendants are the slots after it, up to its end: Zaki's scope. A vertex with a rare label is
// left out, and its children take its place.
#pragma once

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

  size_t bytes() const {
    return 4 * sizeof(u32) * labels.capacity() + 32 * numbers.texts().size() + label_sets.bytes() +
           arrival_sets.bytes();
  }
};

}  // namespace oofsg
