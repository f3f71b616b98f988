// A Walk does the counting, which is the second step of a level, between `generate` and `prune`. It
// goes down a plan's tree in one shard, and gets each node's instances by joining those of its
// parent with the shard's edges. A graph with too many instances is handed to a search. Each graph
// is counted for a node exactly once, either by the join or by the search.
//
// A walk can resume from stored instances, or replay the plan from single vertices. Matching uses
// the same walk, with a Sink that receives the instances.
#pragma once

#include <optional>

#include "base/natural.h"
#include "join/counting.h"
#include "join/portions.h"
#include "search/search.h"

namespace oofsg {

struct WalkLimits {
  size_t row_bytes;         // for all instances in memory; past it they are joined in chunks
  size_t most_discoveries;  // past it the walk throws Overflow
  bool skips;               // whether one instance can stand for all of a graph's
  u32 search_from;  // the instances in one graph from which it is searched; kNone to choose by cost
  bool backtracks;  // whether a search tries that before the solver; the result is the same
  const StopFlag* stop;  // once it is raised the walk throws Halted
  // Whether occurrences are those of plain connected patterns, which search/occurrences can count.
  bool counts_by_search = false;
};

// Receives the instances of the plan's patterns.
class Sink {
 public:
  virtual ~Sink() = default;
  virtual void take(u32 node, const Tile& tile, const Rows& rows) = 0;
  // In place of its rows: the graph that `search` is in holds the node's pattern.
  virtual void take_searched(u32 node, Search& search) = 0;
  // In place of its rows, if it `counts_in_forests`: the occurrences in a graph of the shard.
  virtual void take_count(u32 /*node*/, u32 /*graph*/, const Natural&) {}

  bool needs_every_row = false;     // of a graph that is not searched; else one will do
  bool needs_every_column = false;  // else only the live ones
  bool counts_in_forests = false;   // whether a search there serves though `skips` is false
  bool counts_anywhere = false;     // whether it serves in every graph
};

class Walk {
 public:
  Walk(const Tiles& tiles, const Plan& plan, WalkLimits limits, Sink* sink);

  // Lets the walk pause after about so long, and leave a remainder. Call it first.
  void allow_pause_after(double seconds);

  void replay();
  // Whether stored instances of `node` in this tile are wanted, and not left to a later walk.
  bool takes_stored(u32 tile, u32 node);
  // Enters a tile, and returns the rows to fill with stored instances of `node`.
  Rows& open(u32 tile, u32 node);
  void resume(u32 node);
  // Takes up the searches that an earlier walk left.
  void resume(Remainder remainder);
  // Makes the searches, or walks the portions that are left.
  Tally finish();
  const Remainder& remainder() const { return remainder_; }
  u64 search_steps() const { return pacer_.steps; }

  // For joins:

  const Tile& tile() const { return *tile_; }
  Step step(u32 node) const { return plan.tree.nodes[node].step; }
  u32 vertices_before(u32 node) const {
    u32 parent = plan.tree.up[node];
    return parent == kNone ? 1 : plan.tree.vertices[parent];
  }
  // Whether the node is in the portion under way, or above one that is, and is not deferred.
  bool is_walked(u32 node) const {
    return plan.roles[node] != Role::kDeferred && node < end_node_ &&
           plan.tree.end[node] > first_node_;
  }
  bool all_columns() const { return sink_ && sink_->needs_every_column; }
  u32 chunk_rows() const { return chunk_rows_; }
  Rows& rows_at(u32 depth) { return frames_[depth]; }
  // The rows of `node`, with its live positions set.
  Rows& rows_of(u32 node);

  void count(u32 node, u32 graphs, u32 rows, u32 first_graph, u32 last_graph) {
    if (!plan.is_candidate(node) || node < first_node_) return;
    u32 first = tile_->first_graph;
    tally_.counts[node].graphs += graphs - (first + first_graph == last_graphs_[node]);
    tally_.counts[node].rows += rows;
    last_graphs_[node] = first + last_graph;
  }
  // For a kind with two readings: the graphs among those that hold the node whole.
  void count_whole(u32 node, u32 graphs, u32 first_graph, u32 last_graph) {
    u32 first = tile_->first_graph;
    tally_.counts[node].whole += graphs - (first + first_graph == last_wholes_[node]);
    last_wholes_[node] = first + last_graph;
  }
  void visit(u32 node, const Rows& rows);
  // For a join that goes down the plan by itself, and gives a node each graph in one batch:
  void count_apart(u32 node, u32 graphs, u32 rows) {
    if (!plan.is_candidate(node) || node < first_node_) return;
    tally_.counts[node].graphs += graphs;
    tally_.counts[node].rows += rows;
  }
  void note_joined(u32 node, size_t rows) { tally_.instances += node < first_node_ ? 0 : rows; }
  Count& count_of(u32 node) { return tally_.counts[node]; }
  Sink* sink() const { return sink_; }
  const Pacer& pacer() const { return pacer_; }
  // The graph holds the node, which has been counted, and none of its rows has been visited.
  void leave_to_search(u32 node, u32 graph);
  // For a join that has no search to leave graphs to: whether everything below `node` was already
  // found in `graph`, so its other rows can go.
  bool settled(u32 node, u32 graph) const;
  void check_stop() const { pacer_.check(); }

  const Tiles& tiles;
  const Plan& plan;
  const Counting& counting;
  Discoverer discoverer;
  SearchThresholds thresholds;

 private:
  void enter(const Tile& tile);
  void start_all();
  void search();
  void leave_portions(u32 tile, u32 node);
  void walk_portions();

  WalkLimits limits_;
  Sink* sink_;
  Pacer pacer_;
  Remainder remainder_;
  Tally tally_;
  std::vector<u32> last_graphs_, last_wholes_;  // per node
  std::vector<Rows> frames_;                    // per depth
  const Tile* tile_ = nullptr;
  std::unique_ptr<Join> join_;
  u32 chunk_rows_ = 0;
  std::optional<double> seconds_;
  std::optional<Portions> portions_;       // if it may pause, and its kind has no search
  u32 first_node_ = 0, end_node_ = kNone;  // of the portion under way
  u32 read_tile_ = kNone, read_end_ = 0;   // stored instances have reached no node from there on
};

}  // namespace oofsg
