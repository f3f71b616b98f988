// Gathers the rows of instances that a join finds for one node of a plan, and hands them on a chunk
// at a time, which bounds their memory. If one graph has too many rows, they are all dropped and
// that graph is left to a search. No row of such a graph may have been handed on already. So a
// chunk ends only between two graphs, unless the graph is one that cannot be searched.
#pragma once

#include "join/walk.h"

namespace oofsg {

// `flush(count)` makes instances of the first rows. `rows` holds the parent's row for each, and
// `vertices` the vertex that the step adds.
template <class Flush>
class Chunks {
 public:
  Chunks(Walk& walk, u32 node, const Rows& parent, u32* rows, u32* vertices, size_t room,
         Flush flush)
      : walk_(walk),
        node_(node),
        parent_(parent),
        rows_(rows),
        vertices_(vertices),
        room_(room),
        flush_(flush) {}

  // Call `look` once this many rows are gathered.
  size_t next_look(size_t found) const {
    return std::min(room_, found + walk_.thresholds.least_rows());
  }

  // Returns how many rows remain, and sets `searched` if the last graph has gone to a search.
  [[gnu::noinline]] size_t look(size_t found, bool& searched) {
    size_t least = walk_.thresholds.least_rows();
    u32 graph = graph_at(found - 1);
    searched = false;
    if (found < room_ && (found < least || graph_at(found - least) != graph)) return found;

    auto is_earlier = [&](u32 row) { return walk_.tile().graph(parent_.anchor()[row]) != graph; };
    size_t start = std::partition_point(rows_, rows_ + found, is_earlier) - rows_;
    bool fills_a_chunk = found - start >= room_;
    searched = fills_a_chunk ? walk_.thresholds.can_search(graph)
                             : walk_.thresholds.prefers_search(graph, found - start);
    if (searched) {
      walk_.leave_to_search(node_, graph);
      found = start;
    }
    if (found < room_) return found;
    size_t done = searched || fills_a_chunk ? found : start;
    flush_(done);
    std::copy(rows_ + done, rows_ + found, rows_);
    std::copy(vertices_ + done, vertices_ + found, vertices_);
    return found - done;
  }

 private:
  u32 graph_at(size_t found) const { return walk_.tile().graph(parent_.anchor()[rows_[found]]); }

  Walk& walk_;
  u32 node_;
  const Rows& parent_;
  u32 *rows_, *vertices_;
  size_t room_;
  Flush flush_;
};

}  // namespace oofsg
