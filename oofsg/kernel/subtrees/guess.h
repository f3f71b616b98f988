// The subtrees that a sample of the graphs suggests, and their exact counts in all graphs.
// A search needs all instances of a root at once, to know which children are frequent. A guess
// fixes the children beforehand, so the graphs can be counted a part at a time. Every slot of every
// guessed pattern is counted, and so the counts also show each frequent step that the guess lacks.
#pragma once

#include "base/pacer.h"
#include "subtrees/exit_stack.h"

namespace oofsg {

// A pattern is crowded if it has more instances than the first, and the second for each graph.
struct Crowd {
  u64 instances, in_a_graph;

  bool is_reached(u64 rows, u64 graphs) const { return rows > instances + in_a_graph * graphs; }
};

class Guess {
 public:
  // A pattern. Its descendants follow it, each after its parent.
  struct Node {
    SlotLayout layout;
    u32 pick;  // the place of its step among those that its parent keeps
    u32 first_total;
    u32 end = 0;  // one past its last descendant
    u32 first_kept = 0, kept = 0;
    u16 children = 0;
    bool is_lost = false;  // Its rows were too many somewhere, so its totals say nothing.
    u64 rows = 0;
  };

  Guess(ExitStack& stack, Pacer& pacer, Crowd crowd)
      : stack_(stack), pacer_(pacer), crowd_(crowd) {}

  // A pattern is added, may keep some of its slots and get children, and is then closed.
  u32 add(SlotLayout layout, u32 pick);
  void keep(u32 node, const std::vector<u32>& slots);
  void close(u32 node);

  // After the last pattern, the totals get a place of so many words.
  size_t words_for_totals() const { return totals_wanted_ + kSlack; }
  void start_totals(u32* words, u32 most_depth);

  // Adds to the totals of a pattern and its descendants. The rows must be the topmost, and all
  // that the pattern has in their graphs. No graph may come twice.
  void count(u32 node, RowRange rows, u32 depth = 0);

  u32 size() const { return nodes_.size(); }
  const Node& operator[](u32 node) const { return nodes_[node]; }
  const u32* kept_by(const Node& node) const { return kept_.data() + node.first_kept; }
  const u32* totals_of(const Node& node) const { return totals_ + node.first_total; }  // by slot

 private:
  // Vectors touch totals past a pattern's last, and so may an arc of a damaged graph.
  static constexpr u32 kSlack = kMostTypesOfALabel + 2 * kExitSlack;

  ExitStack& stack_;
  Pacer& pacer_;
  Crowd crowd_;
  std::vector<Node> nodes_;
  std::vector<u32> kept_;
  u32* totals_ = nullptr;
  size_t totals_wanted_ = 0;
  std::vector<ExitLists> lists_;  // per depth
};

}  // namespace oofsg
