// Instances of one pattern in one tile, as columns. The instances of a graph are adjacent.
#pragma once

#include <memory>

#include "bytes.h"

namespace oofsg {

// Scratch space that only grows, and is never initialised.
template <class T>
class Buffer {
 public:
  T* at_least(size_t count) {
    if (count > capacity_) {
      capacity_ = count + count / 4;
      items_.reset(new T[capacity_]);
    }
    return items_.get();
  }
  T* data() const { return items_.get(); }

 private:
  std::unique_ptr<T[]> items_;
  size_t capacity_ = 0;
};

using u128 = unsigned __int128;

constexpr size_t kRowSlack = 16;  // vector instructions may touch this many rows past the end

class Rows {
 public:
  u32 size = 0;
  std::vector<u16> live;  // the positions that have a column

  // Makes room for `count` rows of the live positions, each with `width` bits of used vertices.
  void allocate(u32 count, u32 width) {
    size = count;
    size_t stride = count + kRowSlack;
    u32* cells = cells_.at_least(stride * live.size());
    if (columns_.size() <= live.back()) columns_.resize(live.back() + 1);
    for (u16 position : live) {
      columns_[position] = cells;
      cells += stride;
    }
    used_.at_least(stride * width / 128 + 1);
  }

  u32* column(u32 position) const { return columns_[position]; }
  // Any column tells a row's graph.
  const u32* anchor() const { return cells_.data(); }

  // Per row: the vertices that a step may not add, those in use and the twins that must wait.
  template <class Word>
  Word* blocked() const {
    return reinterpret_cast<Word*>(used_.data());
  }

  Buffer<u64> graph_ends;  // one bit a row: whether it is the last of its graph

 private:
  std::vector<u32*> columns_;
  Buffer<u32> cells_;
  Buffer<u128> used_;
};

}  // namespace oofsg
