// The ids of one graph's vertices, all distinct. While they count up from some number, nothing is
// stored.
#pragma once

#include "base/texts.h"

namespace oofsg {

// Each id comes with its value as a number, or kNone if it is not the plain spelling of one.
class VertexIds {
 public:
  u32 size() const { return size_; }

  bool add_if_next(u32 number) {
    if (!counted_ || number == kNone) return false;
    if (size_ == 0) first_ = number;
    if (number != first_ + size_) return false;
    ++size_;
    return true;
  }

  // Returns false for an id that the graph already has.
  bool add(std::string_view id, u32 number) {
    if (add_if_next(number)) return true;
    if (counted_) spell_out();
    if (spelled_.add(id) != size_) return false;
    ++size_;
    return true;
  }

  u32 find_counted(u32 number) const {
    return counted_ && number - first_ < size_ ? number - first_ : kNone;
  }

  u32 find(std::string_view id, u32 number) const {
    return counted_ ? find_counted(number) : spelled_.find(id);
  }

  // As `ShardBuilder::end_graph` takes them.
  const Texts* texts() {
    if (counted_ && first_ != 0) spell_out();
    return counted_ ? nullptr : &spelled_.texts();
  }

  // Of the ids as text, were `texts` called now.
  size_t letters() const {
    if (!counted_) return spelled_.texts().letters.size();
    return first_ == 0 ? 0 : size_ * std::to_string(first_ + size_).size();
  }

  void clear() {
    if (!counted_) spelled_ = Dictionary();
    counted_ = true;
    first_ = size_ = 0;
  }

 private:
  void spell_out() {
    for (u32 vertex = 0; vertex < size_; ++vertex) spelled_.add(std::to_string(first_ + vertex));
    counted_ = false;
  }

  bool counted_ = true;
  u32 first_ = 0, size_ = 0;
  Dictionary spelled_;
};

}  // namespace oofsg
