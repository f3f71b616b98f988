// An exit (see flat_graphs.h) names its step by a small number, called its slot. `Slots` tells
// which step each slot of one pattern stands for. Codes are breadth-first, so a child can take only
// two sorts of step: those of its parent that do not come before the child's own, and those from
// its new vertex. An inherited step that added a vertex may now also close a ring, by ending at the
// child's new vertex. The slots are therefore, in order: the inherited steps, the same steps as
// they close a ring, and the types of edge at the new vertex.
#pragma once

#include "pattern/connected/forms.h"

namespace oofsg {

// All that the making of rows needs to know of a pattern's slots.
struct SlotLayout {
  u16 size, inherited;
  bool adds;
};

class Slots {
 public:
  // Those of a lone vertex.
  Slots(const Alphabet& alphabet, u32 label) : alphabet_(&alphabet), vertices_(1) { add(label); }

  // Those of the child that takes `kept[pick]`. `kept` is in the order of the codes, and must
  // outlast the result.
  Slots child(const std::vector<Step>& kept, u32 pick) const {
    Slots slots = *this;
    slots.inherited_ = kept.data() + pick;
    slots.count_ = kept.size() - pick;
    slots.adds_ = false;
    if (kept[pick].to == vertices_) {
      ++slots.vertices_;
      slots.add(alphabet_->types[kept[pick].type].target);
    }
    return slots;
  }

  u32 size() const { return adds_ ? 2 * count_ + types_ : count_; }
  u32 inherited() const { return count_; }
  u32 vertices() const { return vertices_; }
  bool adds() const { return adds_; }  // whether the pattern's last step added a vertex

  SlotLayout layout() const { return {u16(size()), u16(count_), adds_}; }

  // Calls `take(slot, step)` for each slot that `wanted` accepts, in the order of the codes.
  template <class Wanted, class Take>
  void for_each(Wanted wanted, Take take) const {
    u32 newest = vertices_ - 1;
    for (u32 at = 0; at < count_; ++at) {
      Step step = inherited_[at];
      if (adds_ && step.to == newest) {
        if (wanted(count_ + at)) take(count_ + at, step);
        ++step.to;
      }
      if (wanted(at)) take(at, step);
    }
    for (u32 at = 0; adds_ && at < types_; ++at) {
      if (!wanted(2 * count_ + at)) continue;
      u32 type = first_type_ + at;
      take(2 * count_ + at, Step(newest, newest + alphabet_->types[type].joins, type));
    }
  }

 private:
  void add(u32 label) {
    adds_ = true;
    first_type_ = alphabet_->type_starts[label];
    types_ = alphabet_->type_starts[label + 1] - first_type_;
  }

  const Alphabet* alphabet_;
  const Step* inherited_ = nullptr;  // as the parent numbers their positions
  u32 count_ = 0;
  u32 vertices_;
  bool adds_ = false;
  u32 first_type_ = 0, types_ = 0;
};

// A pattern with more steps than this is left to the joins, so that every slot fits in 15 bits.
constexpr u32 kMostKeptSteps = 8000;
constexpr u32 kMostSlots = 1 << 15;

inline bool comes_before(Step a, Step b) { return BreadthFirst::rank(a) < BreadthFirst::rank(b); }

}  // namespace oofsg
