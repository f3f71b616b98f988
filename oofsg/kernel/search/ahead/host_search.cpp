#include "search/ahead/host_search.h"

namespace oofsg::ahead {

HostSearch::HostSearch(Workshop& shop, Findings& findings, u32 host,
                       const std::vector<Choices>& left)
    : shop_(shop),
      findings_(findings),
      number_(host),
      host_(shop.graphs[host]),
      covers_(shop.effort),
      narrowing_(shop, host, covers_) {
  for (const BitSet& earlier : findings.waiting_in(host)) covers_.add(earlier);
  std::vector<Holder> holders;
  BitSet all = host_.all_edges();
  for (u32 graph = host + 1; graph < shop.graphs.size(); ++graph)
    holders.push_back({graph, all, {}, {}, BitSet::up_to(shop.graphs[graph].size())});
  for (const Choices& choices : left) {
    bool has_begun = choices.root < host_.size() && !choices.taken.empty();
    require(choices.open.is_within(all) && choices.taken.is_within(all) &&
                (has_begun ? host_.component(choices.taken, choices.root) == choices.taken
                           : choices.taken.empty()) &&
                (choices.goal == kNone || choices.goal < host_.edges.size()),
            "a branch does not fit its host");
    stack_.push_back({choices, holders, {}});
  }
}

void HostSearch::step() {
  Branch& branch = stack_.back();
  if (branch.taken.empty()) {
    choose_root(branch);
  } else if (branch.open.empty() || !narrowing_.narrow(branch, findings_.least())) {
    stack_.pop_back();
  } else {
    choose_edge(branch);
  }
}

// Without the central edge, what is left is often too small. Where size does not count, an edge
// that a cover lacks is the better root, as the cover itself then needs no search.
void HostSearch::choose_root(Branch& branch) {
  narrowing_.narrow_by_shape(branch);
  if (branch.open.empty()) return stack_.pop_back();
  shop_.effort.spend(10 * host_.edges.size());
  BitSet piece = host_.component(branch.open, host_.edges[branch.open.first()].from);
  covers_.refresh(branch.focus, branch.taken);
  BitSet cover = covers_.best(branch.focus, piece) & piece;
  if (piece.size() < findings_.least() || piece == cover) {
    branch.open = branch.open - piece;
    return;
  }
  bool is_central = cover.empty() || !findings_.wants_all_maximal();
  u32 edge = is_central ? central_edge(host_, piece) : edge_at_border(cover, piece);
  Branch& with = split_on(edge);
  with.taken.add(edge);
  with.root = host_.edges[edge].from;
}

void HostSearch::choose_edge(Branch& branch) {
  BitSet cover = covers_.best(branch.focus, branch.open);
  if (branch.open.is_within(cover)) return stack_.pop_back();
  if (branch.goal != kNone) {
    u32 edge = first_edge_towards(host_, branch.open, host_.ends_of(branch.taken), branch.goal);
    return split_on(edge).taken.add(edge);
  }
  u32 least = findings_.least();
  if (BitSet own = grown(branch); !own.is_within(cover)) {
    keep_cover(branch, own);
    if ((own & branch.open).size() > (cover & branch.open).size()) cover = own;
  }
  if (branch.open.is_within(cover)) return stack_.pop_back();
  if (findings_.least() > least) return;  // The next step narrows it by the new size.
  u32 edge = edge_at_border(host_.component(cover & branch.open, branch.root), branch.open);
  split_on(edge).goal = edge;
}

// The last branch loses the edge. Returns a copy that is to have it, and is searched first.
Branch& HostSearch::split_on(u32 edge) {
  stack_.push_back(Branch(stack_.back()));
  stack_[stack_.size() - 2].open.remove(edge);
  return stack_.back();
}

// What all witnesses share. While holders can be spared, it takes the edge that costs fewest.
BitSet HostSearch::grown(const Branch& branch) {
  witnesses_.clear();
  for (const Holder& holder : branch.holders) witnesses_.push_back(&holder.witness);
  for (BitSet all = host_.all_edges();;) {
    BitSet shared = all;
    for (const BitSet* witness : witnesses_) shared = shared & *witness;
    shared = host_.component(shared, branch.root);
    size_t spare = witnesses_.size() + 1 - shop_.min_support;
    shop_.effort.spend(2 * host_.edges.size() + 20 * witnesses_.size());
    if (spare == 0) return shared;
    u32 cheapest = kNone;
    host_.touching(branch.open - shared, shared).for_each([&](u32 edge) {
      size_t cost = 0;
      for (const BitSet* witness : witnesses_) cost += !witness->has(edge);
      if (cost <= spare) cheapest = edge, spare = cost - 1;
    });
    if (cheapest == kNone) return shared;
    auto lacks_it = [=](const BitSet* witness) { return !witness->has(cheapest); };
    witnesses_.erase(std::remove_if(witnesses_.begin(), witnesses_.end(), lacks_it),
                     witnesses_.end());
  }
}

void HostSearch::keep_cover(Branch& branch, const BitSet& cover) {
  if (cover.size() < findings_.least() || covers_.hold(branch.focus, cover)) return;
  findings_.offer(number_, cover);  // This goes first, as it may run out of steps.
  covers_.add(cover);
}

// Of the open edges that touch a set, the one with most behind it: the branch without it is
// smallest.
u32 HostSearch::edge_at_border(const BitSet& inside, const BitSet& open) const {
  BitSet border = host_.touching(open - inside, inside);
  u32 best = border.first(), most = 0;
  for (const Bridges::Bridge& bridge : narrowing_.bridges().listed) {
    if (border.has(bridge.edge) && bridge.behind > most) best = bridge.edge, most = bridge.behind;
  }
  return best;
}

size_t HostSearch::bytes() const {
  size_t total = covers_.bytes();
  for (const Branch& branch : stack_)
    total +=
        branch.holders.capacity() * sizeof(Holder) + branch.focus.numbers.capacity() * sizeof(u32);
  return total;
}

}  // namespace oofsg::ahead
