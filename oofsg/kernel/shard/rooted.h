// A shard's graphs taken as rooted forests, with edges from parent to child. Nothing here recurses,
// so a tree may have any depth.
#pragma once

#include "shard/shard.h"

namespace oofsg {

// The input does not suit a search for trees. The message is for the user.
struct TreeError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Lists one graph after another in pre-order, with siblings in the order of the input.
class PreOrder {
 public:
  explicit PreOrder(const Shard& shard) : shard_(shard) {}

  // Throws TreeError if the graph is no forest.
  void load(u32 graph);

  std::vector<u32> order;        // the vertices
  std::vector<u32> parents;      // per vertex; kNone for a root
  std::vector<u32> edge_labels;  // per vertex that has a parent: of the edge from there

 private:
  void find_parents(u32 graph);
  std::string named(u32 graph, u32 vertex) const;
  [[noreturn]] void fail(u32 graph, u32 vertex, const std::string& fault) const;

  const Shard& shard_;
  std::vector<u32> first_child_, next_sibling_;
};

void check_forests(const Shard& shard, Mask mask);

// The single edges of embedded patterns, as rows of a census: each label with each that lies below
// it. A path of distinct labels has quadratically many, so only the labels in the rows of `labels`
// are paired. `part` and `parts` are as for `take_census`. Paths have at most `longest` edges.
// It throws Overflow if the rows would take more than `most_bytes`.
std::string take_path_census(const Shard& shard, Mask mask, std::string_view labels, u32 part,
                             u32 parts, u32 longest, size_t most_bytes);

}  // namespace oofsg
