// The slots that each position of a tree pattern can take in one graph, where edges are edges. For
// an ordered pattern they are exact. For an unordered one there may be more, as siblings may share.
#pragma once

#include "pattern/trees/trees.h"
#include "tile/tiles.h"

namespace oofsg {

class TreeImages {
 public:
  explicit TreeImages(const Alphabet& alphabet)
      : alphabet_(alphabet), ordered_(is_ordered(alphabet)) {}

  void load(const Code& code, const Tile& tile) {
    tile_ = &tile;
    outline_.read(code, alphabet_);
    root_label_ = alphabet_.types[code[0].type].source;
    arrivals_.assign(1, kNone);
    for (Step step : code) arrivals_.push_back(tile.forest.arrival_of(alphabet_.types[step.type]));
    if (images_.size() < arrivals_.size()) images_.resize(arrivals_.size());
  }

  void find(u32 graph) {
    for (size_t position = 0; position < arrivals_.size(); ++position) images_[position].clear();
    auto [root, last] = tile_->roots_of(root_label_);
    root =
        std::partition_point(root, last, [&](u32 slot) { return tile_->graph_of[slot] < graph; });
    for (; root != last && tile_->graph_of[*root] == graph; ++root) {
      if (children_fit(0, *root)) images_[0].push_back(*root);
    }
    for (u32 position = 0; position < arrivals_.size(); ++position) {
      if (is_leaf(position)) continue;
      std::vector<u32>& tops = images_[position];
      for (u32 top : tops) place_children(position, top);
    }
  }

  const std::vector<u32>& of(u32 position) const { return images_[position]; }

 private:
  bool is_leaf(u32 position) const { return outline_.ends[position] == position + 1; }

  bool fits(u32 position, u32 slot) const {
    return tile_->forest.arrives(slot, arrivals_[position]) && children_fit(position, slot);
  }

  // The first slot from this sibling on that the position fits, or else the parent's end.
  u32 next_fit(u32 position, u32 slot, u32 end) const {
    while (slot < end && !fits(position, slot)) slot = tile_->forest.ends[slot];
    return slot;
  }

  bool children_fit(u32 position, u32 top) const {
    const std::vector<u32>& ends = tile_->forest.ends;
    u32 from = top + 1;
    for (u32 child = position + 1; child < outline_.ends[position]; child = outline_.ends[child]) {
      u32 slot = next_fit(child, from, ends[top]);
      if (slot == ends[top]) return false;
      if (ordered_) from = ends[slot];
    }
    return true;
  }

  // In an ordered pattern, a child lies after the earliest place of the sibling before it, and
  // before the latest place of the sibling after it.
  void place_children(u32 position, u32 top) {
    const std::vector<u32>& ends = tile_->forest.ends;
    u32 from = top + 1, last_child = kNone;
    for (u32 child = position + 1; child < outline_.ends[position]; child = outline_.ends[child]) {
      u32 earliest = next_fit(child, from, ends[top]);
      for (u32 slot = earliest; slot < ends[top]; slot = next_fit(child, ends[slot], ends[top]))
        images_[child].push_back(slot);
      if (ordered_) from = ends[earliest];
      last_child = child;
    }
    for (u32 child = last_child; ordered_ && outline_.previous[child] != kNone;) {
      u32 latest = images_[child].back();
      child = outline_.previous[child];
      while (images_[child].back() >= latest) images_[child].pop_back();
    }
  }

  const Alphabet& alphabet_;
  bool ordered_;
  const Tile* tile_ = nullptr;
  TreeOutline outline_;
  u32 root_label_ = kNone;
  std::vector<u32> arrivals_;             // per position
  std::vector<std::vector<u32>> images_;  // likewise
};

}  // namespace oofsg
