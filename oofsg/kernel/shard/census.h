// The census is a run's first pass, which finds the frequent labels and single edges. The run has
// not numbered its labels yet, so each count is filed under a key that spells the labels out. Equal
// edges have equal keys in every shard, so the counts of different shards can be added up.
#pragma once

#include "shard/shard.h"

namespace oofsg {

// Which way a run takes an edge to point.
enum class Direction : u8 {
  kIgnored,
  kGiven,    // from its source to its target
  kByOrder,  // from its earlier vertex to its later one
  // In rooted trees, where an edge is seen only from its upper end:
  kDown,       // from parent to child
  kDownPaths,  // from each ancestor; these edges are left to `take_path_census`
};

// A key is one of these tags, then its labels, joined by a byte that UTF-8 never holds.
constexpr char kVertexTag = 'v', kEdgeLabelTag = 'k', kLoopTag = 'l', kEdgeTag = 'e';
constexpr char kSeparator = '\xFF';

// Rows of graphs (u64), occurrences (u64), key length (u64) and key. Only keys that hash to `part`
// of `parts` are counted, so that the caller can bound their number.
std::string take_census(const Shard& shard, Mask mask, Direction direction, u32 part, u32 parts);

// Sums the rows of many shards.
class CensusSum {
 public:
  void add(std::string_view rows);
  // With `by_ends`, a row's first count becomes the smaller of its two, and its second the larger.
  std::string rows(u64 least_graphs, bool by_ends) const;
  size_t bytes() const;  // at its peak, which is while it grows

 private:
  Dictionary keys_;
  std::vector<std::pair<u64, u64>> counts_;  // graphs and occurrences
};

// Edges that repeat an earlier one. Where `mirrored`, an edge's reverse is no repeat.
u64 count_repeats(const Shard& shard, Direction direction, bool mirrored);

}  // namespace oofsg
