// Counts by formulas how often each small pattern occurs in a network that has no loops and only
// one label for its vertices and one for its edges. Such a pattern is called a graphlet. All
// graphlets of a size are counted together, in memory that is proportional to the edges.
//
// Stored form of a count's progress: the next vertex (u32), then a sum of 16 bytes for each shape.
#pragma once

#include <memory>

#include "base/amount.h"
#include "search/graphlets/five.h"

namespace oofsg {

// A pattern as a set of bits: one for each pair of positions, or two if edges have directions.
struct Graphlet {
  // The code must be that of a connected pattern which the formulas can count.
  Graphlet(const Code& code, const Alphabet& alphabet);

  u32 positions = 0, edges = 0;
  u32 symmetries = 0;
};

class Graphlets {
 public:
  // The most vertices of a pattern that it can count: 5, or 4 with directions. It is 0 if the
  // alphabet has several labels or a loop, or if the network has too many arcs.
  static u32 most_vertices(const Alphabet& alphabet, u64 arcs);
  // The most bytes that it takes for a network of this size.
  static u64 bytes_for(u64 vertices, u64 arcs) { return 96 * vertices + 24 * arcs + (1 << 18); }

  // The arcs of a vertex may be in any order.
  Graphlets(const Alphabet& alphabet, const std::vector<u64>& starts, const std::vector<Arc>& arcs);

  // Counts the graphlets of so many vertices, unless that is done. Returns false if the pacer made
  // it pause, and then another call goes on from there.
  bool count(u32 positions, Pacer& pacer);
  u32 vertices_left() const { return graph_.size() - next_vertex_; }
  std::string save_progress() const;
  // Takes over the progress of another count in the same network, if that has come further.
  void catch_up(std::string_view progress);

  Amount occurrences(const Graphlet& graphlet, bool induced) const;
  // Whether it has an embedding in which only the pairs at this position may have further edges.
  bool occurs_apart_from(const Graphlet& graphlet, u32 position) const;

 private:
  using Table = std::vector<WideCount>;

  bool count_five(Pacer& pacer, Table& table);
  void count_small(u32 positions, const Pacer& pacer);
  WideCount embeddings(const Graphlet& graphlet, u32 free) const;

  bool directed_;
  RankedGraph graph_;
  Table induced_[6];  // by positions, then by edges: the induced embeddings; empty until counted
  SmallCopies small_;
  u32 small_positions_ = 0;
  SmallCounter small_counter_;
  std::unique_ptr<FiveCounter> five_counter_;
  u32 next_vertex_ = 0;  // the first whose terms are not in `sums_`
  FiveCopies sums_{};
};

}  // namespace oofsg
