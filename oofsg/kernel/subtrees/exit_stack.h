// The ExitStack holds the instances of the patterns on the current path of a depth-first search
// (see explorer.h), with each pattern's rows above those of its parent. A row does not record which
// vertex is at which position. It has its graph, the set of its vertices, and its exits: the arcs
// by which a later step could extend it. So one sweep over the exits counts all candidates, and a
// child needs to read the graph only at its new vertex.
#pragma once

#include <memory>

#include "base/vectors.h"
#include "subtrees/exit_loops.h"
#include "subtrees/slots.h"

namespace oofsg {

// The rows of one pattern in some graphs. Those of a graph are adjacent, and in the graphs' order.
struct RowRange {
  u32 first, last;

  u32 size() const { return last - first; }
};

struct SlotCount {
  u32 graphs = 0, exits = 0;
  u32 last_graph = kNone;
};

// Some slots of a pattern, in the order of their steps.
struct SlotList {
  const u32 *first, *last;

  SlotList(const u32* begin, const u32* end) : first(begin), last(end) {}
  SlotList(const std::vector<u32>& slots) : first(slots.data()), last(first + slots.size()) {}
  u32 size() const { return last - first; }
};

// Memory that lasts from task to task, since fresh pages would cost a tenth of a task's time.
class SubtreeSpace {
 public:
  explicit SubtreeSpace(size_t bytes) : size(bytes / sizeof(u32)), words(new u32[size]) {}

  const size_t size;
  const std::unique_ptr<u32[]> words;
};

// Where the exits of each step are to be found. Vectors sweep all exits for each child. For many
// children, or with no vectors, one sweep links the exits of each step instead.
struct ExitLists {
  bool are_linked;
  std::vector<u32> next;  // per step: the exit to go on from, or kNone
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
  u32 exits_in(RowRange rows) const { return end_of(rows) - start_of(rows); }
  // The rows lie in at most so many graphs.
  u32 graphs_across(RowRange rows) const {
    return rows_[rows.last - 1].number - rows_[rows.first].number + 1;
  }

  // Starts afresh with rows for the lone vertices from `root` on: whole graphs, until there are
  // `enough` rows. Moves `root` past them. The graphs are numbered from `first_number`.
  // Returns no rows if they do not fit.
  RowRange start(const FlatGraphs& graphs, u32 first_number, const u32*& root, const u32* end,
                 u32 enough);

  // These four are for the topmost rows only. The first adds to the count of each slot, and the
  // second may leave its exits uncounted. The third adds only graphs, and may touch 32 totals more.
  void count(RowRange rows, std::vector<SlotCount>& counts) const;
  void count_graphs(RowRange rows, u32 slots, std::vector<SlotCount>& counts);
  void add_graphs(RowRange rows, u32 slots, u32* totals);
  // Gives the exits of `kept[i]` the slot i, and drops those of the other `slots`.
  void keep(RowRange rows, u32 slots, SlotList kept, u32 children, ExitLists& lists);

  // Picks exits of one of those steps: whole graphs, until there are about `enough` or the list is
  // at its end. Each is to become a row of a child. Returns how many, or kNone if too many.
  u32 pick(RowRange rows, ExitLists& lists, u32 step, u32 enough);

  // The child's rows from those picks. Returns no rows if they do not fit.
  RowRange extend(RowRange parent, u32 picks, SlotLayout child);

  // Rows can be put aside, in so many words, and later be stacked up again from the bottom.
  size_t words_for(RowRange rows) const;
  void put_aside(RowRange rows, u32* words) const;
  void take_back(const u32* words, RowRange& onto);
  FlatGraph& graph_of(u32 row) { return rows_[row].graph; }

  u64 rows_made = 0;

 private:
  u32 start_of(RowRange rows) const { return rows_[rows.first].first_exit; }
  u32 end_of(RowRange rows) const { return rows_[rows.last].first_exit; }
  void link(RowRange rows, ExitLists& lists);
  u32 pick_linked(u32& next, u32 enough);
  u32 pick_by_sweep(RowRange rows, u32& next, u32 step, u32 enough);

  template <class Loops, bool kAdds>
  RowRange extend_by(RowRange parent, u32 picks, SlotLayout child);
  template <class Loops>
  RowRange extend_with(RowRange parent, u32 picks, SlotLayout child);
  friend struct ExtendInVectors;

  u32 set_words_;
  Vectors vectors_ = widest_vectors();
  u32 most_rows_, most_exits_;
  Row* rows_;
  u32* used_;  // per row: a set of `set_words_`
  Picks picks_;
  Exits exits_;  // Once they are linked, the column of graphs holds the next exit of each list.
  std::vector<u32> new_slots_;  // per slot: the upper half that its exits are to get
  // `add_graphs` numbers the graphs as it meets them, and notes for each slot the latest.
  u64 graphs_met_ = 0;
  std::vector<u64> last_met_;
};

}  // namespace oofsg
