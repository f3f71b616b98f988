// `Rows` is a table of the instances of one pattern in one tile. It has a row for each instance,
// and a column of vertex slots for each live position, which is a position that a later step still
// needs. The rows of a graph are adjacent. There is always at least one column, since a row's graph
// is known only from its vertices.
#pragma once

#include "base/buffer.h"

namespace oofsg {

using u128 = unsigned __int128;

constexpr size_t kRowSlack = 32;  // vector instructions may touch this many rows past the end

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

  const u8* is_whole = nullptr;  // for induced patterns, per row: whether it is an occurrence
  Buffer<u64> graph_ends;        // one bit a row: whether it is the last of its graph

 private:
  std::vector<u32*> columns_;
  Buffer<u32> cells_;
  Buffer<u128> used_;
};

}  // namespace oofsg
