// A Scan reads the adjacency lists of the vertices in a connected pattern's instances. Joins use it
// for what bit sets cannot tell: which types a wildcard stands for, and which guarantees a step
// gives. The rows must have a column for each end of the step, except an end that the step adds.
#pragma once

#include <utility>

#include "join/walk.h"

namespace oofsg {

// `IsFree(row, vertex)` tells whether a step may add the vertex to that row's instance.
template <class IsFree>
class Scan {
 public:
  Scan(Walk& walk, u32 node, const Rows& rows, IsFree is_free)
      : walk_(walk),
        tile_(walk.tile()),
        node_(node),
        step_(walk.step(node)),
        count_(rows.size),
        from_(rows.column(step_.from)),
        to_(step_.to < walk.vertices_before(node) ? rows.column(step_.to) : nullptr),
        is_free_(is_free) {}

  // Finds the types that a wildcard stands for.
  void discover() {
    const Alphabet& alphabet = walk_.tiles.alphabet;
    const Arc* any = nullptr;
    for (u32 row = 0; row < count_ && !any; ++row) {
      if (tile_.begin(from_[row]) != tile_.end(from_[row])) any = tile_.begin(from_[row]);
    }
    if (!any) return;
    u32 label = alphabet.generality ? label_at(step_.from) : alphabet.types[any->type].source;
    const u32* range = &alphabet.type_starts[label];
    if (alphabet.generality) own_types_ = range;
    u32 first = range[0], types = range[1] - first;
    auto* counters = walk_.discoverer.counters(node_, step_, first, range[1]);
    if (!counters) {
      return for_each_fit([&](const Arc* arc, u32 graph, u32 guarantees) {
        walk_.discoverer.see({step_.from, step_.to, arc->type}, graph, guarantees);
      });
    }
    for_each_fit([&](const Arc* arc, u32 graph, u32 guarantees) {
      require(arc->type - first < types, "the instances of one pattern differ in their labels");
      auto& counter = counters[arc->type - first];
      counter.graphs += graph != counter.last_graph;
      counter.last_graph = graph;
      ++counter.rows;
      if (guarantees) counter.guaranteed.add(guarantees, 1);
    });
  }

  // Of these guarantees, those under which the step extends every row.
  u32 extends_all(u32 guarantees) const {
    for (u32 row = 0; row < count_ && guarantees; ++row) {
      u32 given = 0;
      for (const Arc& arc : tile_.view()[from_[row]].of_type(step_.type)) {
        if (fits(row, &arc) && !(guarantees & ~(given |= guarantees_of(&arc)))) break;
      }
      guarantees &= given;
    }
    return guarantees;
  }

 private:
  // In a row, only the first arc of a type to give a guarantee is said to give it.
  template <class Take>
  void for_each_fit(Take take) const {
    bool blanket = walk_.tiles.options.blanket;
    u32 far_label = own_types_ && to_ ? label_at(step_.to) : kNone;
    for (u32 row = 0; row < count_; ++row) {
      if (row % 256 == 255) walk_.check_stop();
      u32 graph = tile_.first_graph + tile_.graph(from_[row]), type = kNone, given = 0;
      Arcs arcs = tile_.view()[from_[row]];
      if (own_types_) arcs = arcs.of_types(own_types_[0], own_types_[1]);
      for (const Arc& arc : arcs) {
        if (!fits(row, &arc)) continue;
        if (far_label != kNone && walk_.tiles.alphabet.types[arc.type].target != far_label)
          continue;
        u32 fresh = 0;
        if (blanket) {
          if (std::exchange(type, arc.type) != arc.type) given = 0;
          given |= fresh = guarantees_of(&arc) & ~given;
        }
        take(&arc, graph, fresh);
      }
    }
  }

  // Under a taxonomy, a vertex's arcs do not tell which of its labels the pattern has there.
  u32 label_at(u32 position) const {
    for (u32 node = walk_.plan.tree.up[node_];; node = walk_.plan.tree.up[node]) {
      require(node != kNone, "a step uses a position that does not exist");
      Step step = walk_.step(node);
      if (step.from == position) return walk_.tiles.alphabet.types[step.type].source;
      if (step.to == position) return walk_.tiles.alphabet.types[step.type].target;
    }
  }

  bool fits(u32 row, const Arc* arc) const {
    return to_ ? arc->target == to_[row] : is_free_(row, arc->target);
  }

  u32 guarantees_of(const Arc* arc) const {
    return to_ ? kEveryGuarantee : tile_.guarantees[arc - tile_.arcs.data()];
  }

  Walk& walk_;
  const Tile& tile_;
  u32 node_;
  Step step_;
  u32 count_;
  const u32 *from_, *to_;
  IsFree is_free_;
  const u32* own_types_ = nullptr;  // under a taxonomy: where those of the source start, and end
};

}  // namespace oofsg
