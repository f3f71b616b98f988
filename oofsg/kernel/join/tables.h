// `Tables` holds the bit sets of one tile, such as each vertex's neighbours by one type of edge. A
// table of neighbours is filled only once a walk has asked for it often enough to repay the work.
// The memory belongs to the thread, so a thread may have only one tile loaded at a time.
#pragma once

#include <algorithm>

#include "join/rows.h"
#include "tile/tiles.h"

namespace oofsg {

// Each thread keeps the memory, all zero between tiles: setting and clearing the few bits is far
// quicker than clearing all of it.
template <class Word>
class Tables {
  static constexpr u32 kTables = Tile::kFirstOfNeighbours + kTabledTypes;
  static constexpr u32 kMarksPerRow = 4;  // reading one row's arcs costs about as much

 public:
  ~Tables() { clear(); }

  void load(const Tile& tile) {
    clear();
    tile_ = &tile;
    fill(Tile::kWaiting);
    fill(Tile::kNextTwin);
  }

  const Word* table(u32 number) const { return filled_[number]; }

  // For looking up `rows` vertices. Null while reading their arcs is cheaper than filling a table.
  const Word* neighbours(u32 rank, u32 rows) {
    if (rank >= kTabledTypes) return nullptr;
    u32 number = Tile::kFirstOfNeighbours + rank;
    if (!filled_[number]) {
      spent_[number] += kMarksPerRow * u64{rows};
      if (spent_[number] >= tile_->mark_starts[number + 1] - tile_->mark_starts[number])
        fill(number);
    }
    return filled_[number];
  }

 private:
  void fill(u32 number) {
    thread_local std::vector<u128> memory[kTables];
    size_t needed = size_t{tile_->slots()} * sizeof(Word) / sizeof(u128);
    if (memory[number].size() < needed) memory[number] = std::vector<u128>(needed);
    Word* words = filled_[number] = reinterpret_cast<Word*>(memory[number].data());
    for_each_mark(number, [=](u32 mark) { words[mark / 128] |= Word{1} << mark % 128; });
  }

  void clear() {
    for (u32 number = 0; number < kTables; ++number) {
      if (Word* words = filled_[number])
        for_each_mark(number, [=](u32 mark) { words[mark / 128] = 0; });
      filled_[number] = nullptr;
      spent_[number] = 0;
    }
  }

  template <class Take>
  void for_each_mark(u32 number, Take take) const {
    const u32* marks = tile_->marks.data();
    std::for_each(marks + tile_->mark_starts[number], marks + tile_->mark_starts[number + 1], take);
  }

  const Tile* tile_ = nullptr;
  Word* filled_[kTables] = {};
  u64 spent_[kTables] = {};  // on reading arcs in a table's stead
};

}  // namespace oofsg
