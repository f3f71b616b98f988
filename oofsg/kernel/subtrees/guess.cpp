#include "subtrees/guess.h"

namespace oofsg {
namespace {

// A child takes at most this share of the rows that are free, so that its descendants have room.
constexpr u32 kSharesOfFreeRows = 4;

}  // namespace

u32 Guess::add(SlotLayout layout, u32 pick) {
  nodes_.push_back({layout, pick, u32(totals_wanted_)});
  totals_wanted_ += layout.size;
  return size() - 1;
}

void Guess::keep(u32 node, const std::vector<u32>& slots) {
  nodes_[node].first_kept = kept_.size();
  nodes_[node].kept = slots.size();
  kept_.insert(kept_.end(), slots.begin(), slots.end());
}

void Guess::close(u32 node) {
  nodes_[node].end = size();
  for (u32 child = node + 1; child < size(); child = nodes_[child].end) ++nodes_[node].children;
}

void Guess::start_totals(u32* words, u32 most_depth) {
  std::fill_n(totals_ = words, words_for_totals(), 0);
  lists_.resize(most_depth);
}

void Guess::count(u32 number, RowRange rows, u32 depth) {
  Node& node = nodes_[number];
  u32* totals = totals_ + node.first_total;
  node.rows += rows.size();
  stack_.add_graphs(rows, node.layout.size, totals);
  if (node.children == 0) return;
  pacer_.check();
  ExitLists& lists = lists_[depth];
  const u32* kept = kept_by(node);
  stack_.keep(rows, node.layout.size, {kept, kept + node.kept}, node.children, lists);
  u32 enough = (stack_.most_rows() - rows.last) / kSharesOfFreeRows + 1;
  for (u32 at = number + 1; at < node.end; at = nodes_[at].end) {
    Node& child = nodes_[at];
    while (lists.next[child.pick] != kNone && !child.is_lost) {
      u32 picks = stack_.pick(rows, lists, child.pick, enough);
      if (picks == 0) continue;
      bool is_crowded = crowd_.is_reached(child.rows + picks, totals[kept[child.pick]]);
      RowRange made = is_crowded ? RowRange{0, 0} : stack_.extend(rows, picks, child.layout);
      child.is_lost = made.size() == 0;
      if (!child.is_lost) count(at, made, depth + 1);
    }
  }
}

}  // namespace oofsg
