// For a vertex and a relation, the vertices that stand in that relation to it, as bits. A set is
// made when it is first asked for, and all are forgotten when they fill their room.
#pragma once

#include "search/pairs/pair_graph.h"
#include "search/pairs/pair_pattern.h"

namespace oofsg {

// It lasts until the next set is asked for.
struct RelatedSet {
  const u64* bits;
  u32 size;
  u32 first;  // the index of its first word. If it is kNone, each word's index follows the words

  bool is_scattered() const { return first == kNone; }
  u32 index(u32 at) const { return is_scattered() ? bits[size + at] : first + at; }

  u64 word(u32 wanted) const {
    if (!is_scattered()) return wanted - first < size ? bits[wanted - first] : 0;
    const u64 *indexes = bits + size, *found = std::lower_bound(indexes, indexes + size, wanted);
    return found != indexes + size && *found == wanted ? bits[found - indexes] : 0;
  }
  bool has(u32 vertex) const { return word(vertex / 64) >> vertex % 64 & 1; }
};

class RelatedSets {
 public:
  RelatedSets(PairGraph& graph, const PairPattern& pattern) : graph_(graph), pattern_(pattern) {
    forget();
  }

  void forget();

  // The relation must need an edge.
  RelatedSet of(u32 vertex, RelationId relation) {
    const Slot* slot = &slot_of(vertex, relation);
    if (slot->vertex == kNone) slot = &make(vertex, relation);
    return {words_.data() + slot->start, slot->size, slot->first};
  }

 private:
  struct Slot {
    u32 vertex = kNone, relation = 0, start = 0, size = 0, first = 0;
  };

  Slot& slot_of(u32 vertex, u32 relation) {
    size_t mask = slots_.size() - 1,
           at = (vertex * 0x9E3779B1u + relation * 0x85EBCA6Bu) >> 12 & mask;
    while (slots_[at].vertex != kNone &&
           (slots_[at].vertex != vertex || slots_[at].relation != relation))
      at = (at + 1) & mask;
    return slots_[at];
  }
  const Slot& make(u32 vertex, RelationId relation);
  void gather(Arcs arcs, const Relation& relation);
  void make_room();

  PairGraph& graph_;
  const PairPattern& pattern_;
  std::vector<Slot> slots_;
  size_t filled_ = 0;
  std::vector<u64> words_;
  std::vector<u32> targets_;
  std::vector<VertexWord> gathered_;
};

}  // namespace oofsg
