// A join that lists no instances. It goes down the plan with the graphs of a tile that hold each
// node, and asks those about the node's children. It suits patterns whose occurrences may be in
// pieces, as the instances of such a pattern are a product of those of its pieces.
#pragma once

#include "join/walk.h"
#include "search/inexact/labelled_tile.h"

namespace oofsg {

// A graph of the tile that holds a code, at least as a beginning.
struct Holding {
  u32 graph;
  bool is_whole;
};

class AskingJoin : public RowlessJoin {
 public:
  explicit AskingJoin(Walk& walk)
      : walk_(walk), alphabet_(walk.plan.alphabet), holders_(walk.plan.depth + 1) {}

  void load(const Tile& tile) override { tile_.load(tile); }

  void start(u32 node) override {
    std::vector<Holding>& all = holders_[0];
    all.clear();
    auto [root, end] = tile_.tile->roots_of(alphabet_.types[walk_.step(node).type].source);
    for (; root != end; ++root) {
      u32 graph = tile_.tile->graph(*root);
      if (all.empty() || all.back().graph != graph) all.push_back({graph, true});
    }
    if (!all.empty()) descend(node);
  }

 protected:
  // `code_` is that of the node. Adds those of its parent's holders that hold it.
  virtual void narrow(u32 node, const std::vector<Holding>& parents,
                      std::vector<Holding>& kept) = 0;
  // `code_` is that of the wildcard's parent. Tells the walk's discoverer of each next step.
  virtual void find_steps(Step /*wildcard*/, const std::vector<Holding>&) {}
  // These are about the code that was last narrowed to.
  virtual Natural count_embeddings(u32 graph) = 0;
  virtual void list_embeddings(u32 graph, const TakeImages& take) = 0;

  bool is_leaf(u32 node) const { return walk_.plan.tree.end[node] == node + 1; }

  Walk& walk_;
  const Alphabet& alphabet_;
  LabelledTile tile_;
  Code code_;

 private:
  void descend(u32 node) {
    const Plan& plan = walk_.plan;
    walk_.check_stop();
    const std::vector<Holding>& parents = holders_[code_.size()];
    walk_.note_joined(node, parents.size());
    if (plan.roles[node] == Role::kWildcard) {
      find_steps(walk_.step(node), parents);
      return walk_.discoverer.end_batch(node);
    }
    code_.push_back(walk_.step(node));
    std::vector<Holding>& kept = holders_[code_.size()];
    kept.clear();
    narrow(node, parents, kept);
    if (!kept.empty()) {
      if (walk_.sink() && plan.roles[node] == Role::kPattern) report(node, kept);
      for (u32 child = node + 1; child < plan.tree.end[node]; child = plan.tree.end[child]) {
        if (walk_.is_walked(child)) descend(child);
      }
    }
    code_.pop_back();
  }

  void report(u32 node, const std::vector<Holding>& holders) {
    Sink& sink = *walk_.sink();
    const Tile& tile = *tile_.tile;
    Rows& row = walk_.rows_of(node);
    row.allocate(1, 0);
    std::vector<u32> symmetries;
    if (sink.counts_in_forests)
      symmetries = kind_of(alphabet_).coder(alphabet_, Form::kDepthFirst)->symmetries(code_);
    for (auto [graph, is_whole] : holders) {
      if (!is_whole) continue;
      if (!sink.needs_every_row) {
        *row.column(0) = tile_.vertices(graph)[0].target;
        sink.take(node, tile, row);
      } else if (sink.counts_in_forests) {
        Natural count = count_embeddings(graph);
        for (u32 factor : symmetries) count.divide(factor);
        sink.take_count(node, tile.graphs[graph], count);
      } else {
        list_embeddings(graph, [&](const std::vector<u32>& images) {
          for (u16 position : row.live) *row.column(position) = images[position];
          sink.take(node, tile, row);
        });
      }
    }
  }

  std::vector<std::vector<Holding>> holders_;  // per depth; first those with the first label
};

}  // namespace oofsg
