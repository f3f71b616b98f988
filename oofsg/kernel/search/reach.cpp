#include "search/reach.h"

namespace oofsg {

void Reach::load(const Tile& tile, u32 first, u32 last) {
  tile_ = &tile;
  first_ = first;
  last_ = last;
}

void Reach::trace(const Code& code, const u32* roots, u32 root_count) {
  pattern_.load(code, alphabet_);
  const std::vector<u32>& branch_at = branches_.of(code);
  if (last_listed_.size() < last_ - first_) last_listed_.resize(last_ - first_);
  images_.clear();
  starts_.assign(1, 0);
  auto list = [&](u32 vertex, u32 parent) {
    u32& last = last_listed_[vertex - first_];
    if (is_reached(vertex) && last >= starts_.back()) {
      images_[last].parent = kNone;
      return;
    }
    last = images_.size();
    images_.push_back({vertex, parent});
  };
  for (const u32* root = roots; root != roots + root_count; ++root) {
    if (fit_.at_root(branch_at[0], *root)) list(*root, kNone);
  }
  starts_.push_back(images_.size());
  for (Step step : code) {
    if (step.to + 1u != starts_.size()) continue;
    for (u32 at = starts_[step.from]; at < starts_[step.from + 1]; ++at) {
      auto [vertex, parent] = images_[at];
      for (const Arc& arc : tile_->view()[vertex].of_type(step.type)) {
        if (arc.target != parent && fit_.along(branch_at[step.to], vertex, arc))
          list(arc.target, vertex);
      }
    }
    starts_.push_back(images_.size());
  }
}

void Reach::list_types(Step wildcard, std::vector<u32>& types) const {
  types.clear();
  Arcs own = pattern_[wildcard.from];
  bool adds = wildcard.to == pattern_.size();
  u32 label = adds ? kNone : alphabet_.types[pattern_[wildcard.to][0].type].source;
  const u32* range = &alphabet_.type_starts[alphabet_.types[own[0].type].source];
  for (Image image : images(wildcard.from)) {
    for (Arcs rest = tile_->view()[image.vertex].of_types(range[0], range[1]); rest.size();) {
      u32 number = rest[0].type;
      const Type& type = alphabet_.types[number];
      Arcs alike = rest.of_type(number);
      rest.first = alike.last;
      if (type.joins == (wildcard.from == wildcard.to) || (!adds && type.target != label)) continue;
      if (alike.size() <= own.of_type(number).size() || own.has({wildcard.to, number})) continue;
      auto place = std::lower_bound(types.begin(), types.end(), number);
      if (place == types.end() || *place != number) types.insert(place, number);
    }
  }
}

u32 Reach::guarantees(Step step) const {
  u32 given = kEveryGuarantee, used = pattern_[step.from].of_type(step.type).size();
  for (auto image = images(step.from).first; image != images(step.from).last && given; ++image) {
    Arcs arcs = tile_->view()[image->vertex].of_type(step.type);
    if (step.to == step.from) {
      if (!arcs.size()) return 0;
    } else if (step.to < pattern_.size()) {
      for (Image other : images(step.to)) {
        if (other.vertex != image->vertex && !arcs.has({other.vertex, step.type})) return 0;
      }
    } else {
      // An instance reaches the far end of a bridge only over that bridge.
      u32 bridges = 0, free_and_unique = 0;
      for (const Arc& arc : arcs) {
        u32 own = tile_->guarantees[&arc - tile_->arcs.data()];
        bridges += own >> kBridge & 1;
        free_and_unique |= (own >> kUniqueEnd & 1) && !is_reached(arc.target);
      }
      given &= (bridges > used) << kBridge | free_and_unique << kUniqueEnd;
    }
  }
  return given;
}

}  // namespace oofsg
