// The instances of the patterns on one path through a subtree, each pattern's above its parent's.
// A row holds no positions. It has its graph, the set of its vertices, and its exits: the ways in
// which the steps that can still follow would extend it. So one sweep counts all candidates, and a
// child looks only its new vertex up in the graph.
#pragma once

#include "base/buffer.h"
#include "subtrees/exit_loops.h"
#include "subtrees/slots.h"

namespace oofsg {

// The rows of one pattern in some graphs. Those of a graph are adjacent.
struct RowRange {
  u32 first, last;

  u32 size() const { return last - first; }
};

struct SlotCount {
  u32 graphs = 0, exits = 0;
  u32 last_graph = kNone;
};

// Memory that lasts from task to task, since fresh pages would cost a tenth of a task's time.
class SubtreeSpace {
 public:
  explicit SubtreeSpace(size_t bytes) : size(bytes / sizeof(u32)), words(new u32[size]) {}

  const size_t size;
  const std::unique_ptr<u32[]> words;
};

class ExitStack {
 public:
  struct Row {
    FlatGraph graph;
    u32 first_exit;  // The next row tells where they end.
    u32 number;      // of the graph, among all
  };

  // It lives in `size` words. No graph may have more than `most_vertices`.
  ExitStack(u32* space, size_t size, u32 most_vertices);

  u32 most_rows() const { return most_rows_; }
  u32 most_exits() const { return most_exits_; }
  u32 exits_in(RowRange rows) const {
    return rows_[rows.last].first_exit - rows_[rows.first].first_exit;
  }

  // Starts afresh with rows for the lone vertices from `root` on: whole graphs, until there are
  // `enough` rows. Moves `root` past them. The graphs are numbered from `first_number`.
  // Returns no rows if they do not fit.
  RowRange start(const FlatGraphs& graphs, u32 first_number, const u32*& root, const u32* end,
                 u32 enough);

  // Adds to a count for each slot.
  void count(RowRange rows, SlotCount* counts) const;

  // Gives the exits of `slots[i]` the slot i, and drops the others. `lists[i]` becomes the start
  // of a list of those exits.
  void keep(RowRange rows, const std::vector<u32>& slots, std::vector<u32>& lists);

  // Picks exits from a list, which it shortens: whole graphs, until there are `enough`. Each is to
  // become a row of a child. Returns how many, and adds the number of their graphs to `graphs`.
  u32 pick(u32& list, u32 enough, u64& graphs);

  // The child's rows from those picks. Returns no rows if they do not fit.
  RowRange extend(RowRange parent, u32 picks, const Slots& child);

  // Rows can be put aside, in so many words, and later be stacked up again from the bottom.
  size_t words_for(RowRange rows) const;
  void put_aside(RowRange rows, u32* words) const;
  void take_back(const u32* words, RowRange& onto);
  FlatGraph& graph_of(u32 row) { return rows_[row].graph; }

  u64 rows_made = 0;

 private:
  template <class Loops, bool kAdds>
  RowRange extend_by(RowRange parent, u32 picks, const Slots& child);
  template <class Loops>
  RowRange extend_with(RowRange parent, u32 picks, const Slots& child);
#ifdef OOFSG_EXIT_VECTORS
  OOFSG_AVX2 RowRange extend_with_avx2(RowRange parent, u32 picks, const Slots& child);
  OOFSG_AVX512 RowRange extend_with_avx512(RowRange parent, u32 picks, const Slots& child);
#endif

  u32 set_words_;
  Vectors vectors_ = widest_vectors();
  u32 most_rows_, most_exits_;
  Row* rows_;
  u32* used_;    // per row: a set of `set_words_`
  u32* picks_;   // places among the exits
  u32* exits_;   // of each row in the order of their slots' steps, and then of their vertices
  u32* owners_;  // per exit: its row
  u32* next_;    // per exit: the next of its list, or kNone
  std::vector<u16> new_slots_;
};

}  // namespace oofsg
