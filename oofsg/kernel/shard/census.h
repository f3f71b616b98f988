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

inline std::string edge_key(bool is_loop, std::string_view source, std::string_view label,
                            std::string_view target) {
  std::string key(1, is_loop ? kLoopTag : kEdgeTag);
  key.append(source).append(1, kSeparator).append(label).append(1, kSeparator).append(target);
  return key;
}

// The labels in the key of an edge or a loop, as views of that key.
struct EdgeKeyLabels {
  explicit EdgeKeyLabels(std::string_view key) {
    size_t first = key.find(kSeparator), last = key.rfind(kSeparator);
    require(first != last, "a census row is no edge");
    source = key.substr(1, first - 1);
    label = key.substr(first + 1, last - first - 1);
    target = key.substr(last + 1);
  }

  std::string_view source, label, target;
};

// A census is a series of these rows.
//
// Stored form: the two counts (u64), the key's length (u64) and the key, which is never empty.
struct CensusRow {
  u64 graphs, occurrences;
  std::string_view key;

  static CensusRow read(Reader& in) {
    CensusRow row{in.value<u64>(), in.value<u64>(), in.text()};
    require(!row.key.empty(), "a census row has no key");
    return row;
  }

  void write(Writer& out) const {
    out.value(graphs);
    out.value(occurrences);
    out.text(key);
  }
};

// Only keys that hash to `part` of `parts` are counted, so that the caller can bound their number.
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
