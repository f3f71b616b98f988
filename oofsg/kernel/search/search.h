// Counts a plan's nodes in the graphs that have too many instances for a join. Such a graph is only
// asked whether it holds each node, which takes one embedding and not all of them. The search adds
// to the tally just what a join would, with two exceptions: the numbers of instances differ, and it
// leaves out guarantees that it cannot be sure of.
#pragma once

#include <functional>
#include <unordered_map>

#include "search/finder.h"
#include "search/own_search.h"
#include "search/reach.h"
#include "search/tree_count.h"

namespace oofsg {

class Search {
 public:
  // Is called with each node that is a pattern, and that the graph at hand holds.
  using Listener = std::function<void(u32 node)>;

  Search(const Tiles& tiles, const Plan& plan, Tally& tally, Discoverer& discoverer, Pacer& pacer,
         bool backtracks, std::unique_ptr<OwnSearch> own);

  // Does the tasks, which must be sorted. If it pauses, those that are left remain.
  void run(Remainder& remainder, const Listener& listener);

  // For a listener:
  const Tile& tile() const { return *tile_; }
  u32 graph() const { return graph_ - tile_->first_graph; }
  // Whether the graph holds the reported node as a whole, and not only as a beginning.
  bool holds_whole() { return !own_ || own_->holds_whole(code_, found_[code_.size()]); }
  // Of the reported node. The graph must be a forest, and the code `is_countable`.
  Natural occurrences();
  const Reach& reach_of(u32 node);

 private:
  void load(u32 graph);
  void start(u32 node);
  void visit(u32 node);
  void count(u32 parent, u32 node);
  void discover(u32 parent, u32 wildcard);
  bool holds(u32 node, Step step);
  u32 branch_of(u32 node, Step step);
  void forget_if_full();

  const Tiles& tiles_;
  const Plan& plan_;
  Tally& tally_;
  Discoverer& discoverer_;
  Pacer& pacer_;
  Branches branches_;
  BranchFit fit_;
  Finder finder_;
  std::unique_ptr<OwnSearch> own_;  // or null
  Reach reach_;
  std::vector<u32> node_branches_;                  // per node: the branch at its position 0
  std::unordered_map<u64, u32> wildcard_branches_;  // likewise, by wildcard and type

  const Tile* tile_ = nullptr;
  u32 graph_ = kNone, first_ = 0, last_ = 0;
  bool is_forest_ = false;
  u32 weight_ = 0;

  Remainder* remainder_ = nullptr;
  const Listener* listener_ = nullptr;
  bool has_asked_ = false;
  Code code_;
  const u32* roots_ = nullptr;  // the vertices that position 0 may map to
  u32 root_count_ = 0;
  std::vector<Found> found_;  // per depth
  u32 reach_node_ = kNone;
  std::vector<u32> types_;
};

}  // namespace oofsg
