// A whole subtree is a vertex with everything below it. This file gives each whole subtree of a
// tile a number, called its shape, so that two have the same shape exactly if they are equal.
// Shapes are numbered from the leaves up, by looking up a text that holds the type and shape of
// each child, and then the root's label.
#pragma once

#include <algorithm>

#include "pattern/trees/trees.h"
#include "tile/forest.h"

namespace oofsg {

class ShapeText {
 public:
  struct Child {
    u32 type, shape;
  };

  explicit ShapeText(const Alphabet& alphabet) : ordered_(is_ordered(alphabet)) {}

  void add(u32 type, u32 shape) { children_.push_back(u64{type} << 32 | shape); }
  void clear() { children_.clear(); }

  // Of a vertex with this label and the children that were added.
  std::string_view of(u32 label) {
    if (!ordered_) std::sort(children_.begin(), children_.end());
    children_.push_back(label);
    return {reinterpret_cast<const char*>(children_.data()), children_.size() * sizeof(u64)};
  }

  // Calls `visit` for each child of a text, and returns its label.
  template <class Visit>
  static u32 read(std::string_view text, Visit visit) {
    for (Reader in(text);;) {
      u64 word = in.value<u64>();
      if (in.done()) return word;
      visit(Child{u32(word >> 32), u32(word)});
    }
  }

 private:
  bool ordered_;
  std::vector<u64> children_;
};

// A slot's entry in `shapes` must be kNone if a child of its vertex has no slot. Children get lower
// numbers than their parents.
inline void number_shapes(Forest& forest, const Alphabet& alphabet) {
  ShapeText text(alphabet);
  for (u32 slot = forest.labels.size(); slot-- > 0;) {
    bool is_whole = forest.shapes[slot] != kNone;
    text.clear();
    for (u32 child = slot + 1; is_whole && child < forest.ends[slot]; child = forest.ends[child]) {
      u32 type = forest.type_into(child, alphabet);
      is_whole = type != kNone && forest.shapes[child] != kNone;
      text.add(type, forest.shapes[child]);
    }
    forest.shapes[slot] = is_whole ? forest.shape_texts.add(text.of(forest.labels[slot])) : kNone;
  }
}

}  // namespace oofsg
