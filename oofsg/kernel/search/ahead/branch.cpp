#include "search/ahead/branch.h"

#include <functional>
#include <map>

namespace oofsg::ahead {
namespace {

BitSet required_by(const Choices& choices) {
  BitSet required = choices.taken;
  if (choices.goal != kNone) required.add(choices.goal);
  return required;
}

}  // namespace

Narrowing::Narrowing(Workshop& shop, u32 host, const Covers& covers)
    : shop_(shop),
      host_(shop.graphs[host]),
      covers_(covers),
      wanted_holders_(shop.min_support - 1),
      needed_(prerequisites(host_)),
      ring_bonds_(shop.rings.ring_bonds(host_)),
      best_witness_(shop.graphs.size()) {
  for (u32 edge = 0; edge < needed_.size(); ++edge) {
    if (needed_[edge] != kNone) needy_.add(edge);
  }
  shop.overlay.set_host(host_, needed_);
  shop.walks.set_host(host_, needed_);
  count_kinds(host);
}

// A frequent pattern has no more edges of a type than enough of the other graphs have.
void Narrowing::count_kinds(u32 host) {
  auto type_of = [&](Step edge) {
    return std::min(edge.type, shop_.alphabet.types[edge.type].reverse);
  };
  std::map<u32, u32> places;
  for (Step edge : host_.edges)
    kinds_.push_back(places.emplace(type_of(edge), places.size()).first->second);
  most_of_kind_.assign(places.size(), BitSet::kCapacity);
  if (wanted_holders_ == 0) return;
  std::vector<std::vector<u16>> counts(places.size());
  for (u32 graph = host + 1; graph < shop_.graphs.size(); ++graph) {
    counts_.assign(places.size(), 0);
    for (Step edge : shop_.graphs[graph].edges) {
      if (auto place = places.find(type_of(edge)); place != places.end()) ++counts_[place->second];
    }
    for (u32 kind = 0; kind < places.size(); ++kind) {
      if (counts_[kind]) counts[kind].push_back(counts_[kind]);
    }
    shop_.effort.steps += shop_.graphs[graph].edges.size();
  }
  for (u32 kind = 0; kind < places.size(); ++kind) {
    std::vector<u16>& own = counts[kind];
    std::sort(own.begin(), own.end(), std::greater<>());
    most_of_kind_[kind] = own.size() < wanted_holders_ ? 0 : own[wanted_holders_ - 1];
  }
}

u32 Narrowing::most_by_kinds(const BitSet& edges) {
  u32 most = 0;
  counts_.assign(most_of_kind_.size(), 0);
  edges.for_each([&](u32 edge) { most += counts_[kinds_[edge]]++ < most_of_kind_[kinds_[edge]]; });
  return most;
}

bool Narrowing::narrow(Branch& branch, u32 least) {
  least_ = least;
  for (bool changed = true; changed;) {
    changed = false;
    if (!settle(branch)) return false;
    covers_.refresh(branch.focus, branch.taken);
    if (covers_.hold(branch.focus, branch.open)) return false;
    if (!examine_holders(branch, true, changed)) return false;
    if (!changed && !examine_holders(branch, false, changed)) return false;
  }
  return !has_no_maximal_set(branch);
}

void Narrowing::narrow_by_shape(Choices& choices) {
  BitSet& open = choices.open;
  for (BitSet before; before != open;) {
    before = open;
    (open & needy_).for_each([&](u32 edge) {
      if (!open.has(needed_[edge])) open.remove(edge);
    });
  }
  shop_.effort.spend(20 * (open & ring_bonds_).size());
  open = shop_.rings.trimmed(host_, open, ring_bonds_);
}

// Draws every conclusion that needs no look at another graph.
bool Narrowing::settle(Branch& branch) {
  for (Choices before; before.open != branch.open || before.taken != branch.taken;) {
    before = branch;
    shop_.effort.spend(50 + 3 * host_.edges.size() + 12 * branch.holders.size());
    if (!count_holders(branch)) return false;
    narrow_by_shape(branch);
    bridges_.find(host_, branch.open, branch.root, branch.goal);
    branch.open = bridges_.connected;
    if (!required_by(branch).is_within(branch.open) || most_by_kinds(branch.open) < least_)
      return false;
    take_what_is_forced(branch);
    if (before.open == branch.open && before.taken == branch.taken) drop_what_is_too_dear(branch);
  }
  return true;
}

// Drops the holders that lack a required edge, and the edges that too many holders lack.
bool Narrowing::count_holders(Branch& branch) {
  std::vector<Holder>& holders = branch.holders;
  BitSet required = required_by(branch);
  auto is_lost = [&](const Holder& holder) {
    return !required.is_within(holder.possible) ||
           (least_ > 1 && (holder.possible & branch.open).size() < least_);
  };
  holders.erase(std::remove_if(holders.begin(), holders.end(), is_lost), holders.end());
  if (holders.size() < wanted_holders_) return false;
  u32 spare = holders.size() - wanted_holders_;
  lacking_.assign(host_.edges.size(), 0);
  for (const Holder& holder : holders) {
    (branch.open - holder.possible).for_each([&](u32 edge) {
      if (++lacking_[edge] > spare) branch.open.remove(edge);
    });
  }
  return true;
}

void Narrowing::drop_what_is_too_dear(Branch& branch) {
  size_t spare = branch.holders.size() - wanted_holders_;
  if (spare == 0 || wanted_holders_ == 0 || least_ == 1) return;
  gain_bound_.start();
  for (const Holder& holder : branch.holders) gain_bound_.add(branch.open - holder.possible);
  branch.open = gain_bound_.affordable(branch.open, spare, least_);
}

void Narrowing::take_what_is_forced(Branch& branch) {
  BitSet ends = host_.ends_of(branch.taken);
  auto take = [&](u32 edge) {
    branch.taken.add(edge);
    ends.add(host_.edges[edge].from), ends.add(host_.edges[edge].to);
  };
  u32 spare_edges = branch.open.size() - least_;
  for (auto bridge = bridges_.listed.rbegin(); bridge != bridges_.listed.rend(); ++bridge) {
    if (ends.has(bridge->near_end) && (bridge->leads_to_goal || bridge->behind > spare_edges))
      take(bridge->edge);
  }
  if (u32 goal = branch.goal;
      goal != kNone && (ends.has(host_.edges[goal].from) || ends.has(host_.edges[goal].to))) {
    take(goal);
    branch.goal = kNone;
  }
  (branch.taken & needy_).for_each([&](u32 edge) { branch.taken.add(needed_[edge]); });
}

// The edges that touch what is taken, and are not open. A ring bond alone makes no larger pattern.
BitSet Narrowing::closed_border(const Branch& branch) const {
  return host_.touching(host_.all_edges() - branch.open - ring_bonds_, branch.taken);
}

// That is so if every set of the branch stays frequent with some edge that the branch has lost.
// Without this, a chain of rings would be searched once for each way to open its rings.
bool Narrowing::has_no_maximal_set(Branch& branch) {
  BitSet hopeful = closed_border(branch);
  for (const Holder& holder : branch.holders) hopeful = hopeful & holder.witness;
  bool has_pattern = false;
  for (Holder& holder : branch.holders) {
    if (hopeful.empty()) return false;
    bool is_settled = (holder.possible & branch.open).is_within(holder.witness);
    if (is_settled || hopeful.is_within(holder.addable)) continue;
    if (holder.taken_then != branch.taken.size()) {
      if (!has_pattern) shop_.placement.set_pattern(host_, branch.taken, branch.root);
      has_pattern = true;
      if (!examine(branch, holder, true)) continue;
    }
    hopeful = hopeful & holder.addable;
  }
  return !hopeful.empty();
}

// It is urgent to examine a holder whose witness lacks a required edge: that often ends the branch.
bool Narrowing::examine_holders(Branch& branch, bool only_urgent, bool& changed) {
  constexpr u32 kMostInVain = 3, kFewRoots = 3;
  std::vector<Holder>& holders = branch.holders;
  BitSet required = required_by(branch);
  bool has_pattern = false;
  u32 in_vain = 0;
  for (size_t at = 0; at < holders.size(); ++at) {
    Holder& holder = holders[at];
    if (!required.is_within(holder.witness) && required.is_within(best_witness_[holder.graph]))
      holder.witness = best_witness_[holder.graph];
    if (only_urgent && required.is_within(holder.witness)) continue;
    if (!is_worth_examining(branch, holder)) continue;
    // A small pattern lies anywhere. If that shows in a few holders, the others will be no better.
    bool has_witness = branch.taken.is_within(holder.witness), bounds = in_vain < kMostInVain;
    if (has_witness && !bounds) continue;
    u32 roots = holder.roots.size();
    if (!has_pattern) shop_.placement.set_pattern(host_, branch.taken, branch.root);
    has_pattern = true;
    BitSet before = holder.possible & branch.open;
    if (!examine(branch, holder, bounds)) {
      holders[at--] = holders.back();
      holders.pop_back();
      changed = true;
      if (holders.size() < wanted_holders_) return false;
    } else if (!before.is_within(holder.possible)) {
      changed = true;
      if (holders.size() == wanted_holders_) branch.open = branch.open & holder.possible;
      if (branch.open.size() < least_) return false;
    } else if (holder.roots.size() > kFewRoots && roots > kFewRoots) {
      ++in_vain;
    }
  }
  return true;
}

// With many holders, each is examined again only once the branch has changed by a good part.
bool Narrowing::is_worth_examining(const Branch& branch, const Holder& holder) const {
  constexpr size_t kFewHolders = 4;
  if (!branch.taken.is_within(holder.witness)) return true;
  if ((holder.possible & branch.open).is_within(holder.witness)) return false;
  if (branch.goal != kNone && branch.goal != holder.goal_then && !holder.witness.has(branch.goal))
    return true;
  u32 taken = branch.taken.size(), open = branch.open.size();
  if (branch.holders.size() <= kFewHolders && taken > holder.taken_then) return true;
  if (holder.roots.size() > 1 && branch.holders.size() == wanted_holders_ &&
      branch.focus.seen > holder.covers_then)
    return true;
  return 4 * taken > 5 * holder.taken_then || 8 * open < 7 * holder.open_then ||
         7 * least_ > 8 * holder.least_then;
}

// Each image of the root is taken by itself. In a chain of like units most of them shift the chain,
// and are then seen to leave too few edges. False if the graph holds no set of the branch.
bool Narrowing::examine(const Branch& branch, Holder& holder, bool bounds) {
  const SmallGraph& graph = shop_.graphs[holder.graph];
  Placement& placement = shop_.placement;
  BitSet required = required_by(branch);
  BitSet border = closed_border(branch);
  starts_.clear();
  shop_.effort.spend(30 + holder.roots.size());
  holder.roots.for_each([&](u32 image) {
    if (!placement.narrow(graph, image)) return;
    BitSet possible =
        holder.possible & (bounds ? shop_.walks.possible(graph, branch.open) : branch.open);
    if (possible.size() < least_ || !required.is_within(possible)) return;
    if (covers_.hold(branch.focus, possible)) return;
    BitSet addable = border.empty() || !bounds ? BitSet() : shop_.walks.always_addable(border);
    starts_.push_back({image, possible.size(), 0, possible, addable});
  });
  u32 narrowed = starts_.size() == 1 && holder.roots.size() == 1 ? starts_[0].image : kNone;
  for (Start& start : starts_) {
    if (starts_.size() > 2)
      start.likeness = shop_.overlay.likeness_at(graph, branch.open, start.image);
  }
  std::stable_sort(starts_.begin(), starts_.end(), [](const Start& a, const Start& b) {
    return std::pair(a.size, a.likeness) > std::pair(b.size, b.likeness);
  });

  // The first witness of a graph decides how good the first pattern is, and so gets more tries.
  u32 tries = best_witness_[holder.graph].empty() ? 4 : 2;
  u32 held = branch.taken.is_within(holder.witness) ? (holder.witness & branch.open).size() : 0;
  BitSet possible, roots, addable = border;
  for (const Start& start : starts_) {
    if (held == 0 || (start.size > held && tries > 0)) {
      if (start.image != narrowed) placement.narrow(graph, start.image);
      std::optional<BitSet> witness = shop_.overlay.witness(graph, branch.open);
      if (!witness) continue;
      tries -= tries > 0;
      if (u32 size = (*witness & branch.open).size(); size > held)
        holder.witness = *witness, held = size;
      BitSet& best = best_witness_[holder.graph];
      if (witness->size() > best.size()) best = *witness;
    }
    possible = possible | start.possible;
    addable = addable & start.addable;
    roots.add(start.image);
  }
  if (roots.empty()) return false;
  holder.possible = possible, holder.roots = roots;
  holder.addable = holder.addable | addable;
  if (!bounds) return true;
  holder.taken_then = branch.taken.size(), holder.open_then = branch.open.size();
  holder.goal_then = branch.goal, holder.least_then = least_;
  holder.covers_then = branch.focus.seen;
  return true;
}

}  // namespace oofsg::ahead
