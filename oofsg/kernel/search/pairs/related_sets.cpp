#include "search/pairs/related_sets.h"

namespace oofsg {

void RelatedSets::forget() {
  constexpr size_t kLeastSlots = 256;
  slots_.assign(kLeastSlots, {});
  filled_ = 0;
  words_.clear();
}

void RelatedSets::make_room() {
  constexpr size_t kMostWordsOfSets = 3 << 17, kMostSlotsOfSets = 1 << 16;  // 3 MB and 1.3 MB
  bool is_full = 2 * filled_ >= slots_.size();
  if (words_.size() > kMostWordsOfSets || (is_full && slots_.size() >= kMostSlotsOfSets))
    return forget();
  if (!is_full) return;
  std::vector<Slot> old(4 * slots_.size());
  old.swap(slots_);
  for (const Slot& slot : old) {
    if (slot.vertex != kNone) slot_of(slot.vertex, slot.relation) = slot;
  }
}

const RelatedSets::Slot& RelatedSets::make(u32 vertex, RelationId relation) {
  make_room();
  gather(graph_.arcs(vertex), pattern_.relation(relation));
  Slot& slot = slot_of(vertex, relation) = {vertex, relation, u32(words_.size()), 0, 0};
  ++filled_;
  if (gathered_.empty()) return slot;
  // A look-up needs no search where the empty words between are kept too, which is worth some room.
  u32 span = gathered_.back().index - gathered_[0].index + 1;
  if (span <= 16 + 4 * gathered_.size()) {
    slot.size = span;
    slot.first = gathered_[0].index;
    words_.resize(slot.start + span);
    for (VertexWord word : gathered_) words_[slot.start + word.index - slot.first] = word.bits;
  } else {
    slot.size = gathered_.size();
    slot.first = kNone;
    for (VertexWord word : gathered_) words_.push_back(word.bits);
    for (VertexWord word : gathered_) words_.push_back(word.index);
  }
  return slot;
}

void RelatedSets::gather(Arcs arcs, const Relation& relation) {
  const std::vector<u32>& types = relation.types;
  Arcs first = types.empty() ? arcs : arcs.of_type(types[0]);
  targets_.clear();
  for (Arc arc : first) {
    bool has_all = true;
    for (size_t at = 1; at < types.size() && has_all; ++at)
      has_all = arcs.has({arc.target, types[at]});
    if (has_all) targets_.push_back(arc.target);
  }
  if (!std::is_sorted(targets_.begin(), targets_.end()))
    std::sort(targets_.begin(), targets_.end());
  gathered_.clear();
  for (u32 target : targets_) {
    if (gathered_.empty() || gathered_.back().index != target / 64)
      gathered_.push_back({target / 64, 0});
    gathered_.back().bits |= u64{1} << target % 64;
  }
  if (relation.least_other == 0 || first.size() == arcs.size() || gathered_.empty()) return;
  const Alphabet& alphabet = pattern_.alphabet;
  for (Arc arc : arcs) {
    u32 type = relation.reversed && arc.type != alphabet.rare_type()
                   ? alphabet.types[arc.type].reverse
                   : arc.type;
    if (type >= relation.least_other || std::binary_search(types.begin(), types.end(), arc.type))
      continue;
    auto word = std::partition_point(gathered_.begin(), gathered_.end(),
                                     [=](VertexWord each) { return each.index < arc.target / 64; });
    if (word != gathered_.end() && word->index == arc.target / 64)
      word->bits &= ~(u64{1} << arc.target % 64);
  }
}

}  // namespace oofsg
