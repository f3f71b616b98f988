// Finds frequent connected sets of one graph's edges, until each set that matters is part of one
// that was found. Only the graphs after this host count towards a support.
//
// A branch is first grown greedily to its end, which gives a *cover*. Any other set that matters
// must leave the cover somewhere, so the branch is split on an edge at the cover's border: with it,
// or without it. That is MaxMiner's look-ahead (Bayardo, 1998) with the pivot of Bron and Kerbosch.
// Nearly equal graphs thus cost a few branches for each place where they differ.
#pragma once

#include "search/ahead/findings.h"

namespace oofsg::ahead {

class HostSearch {
 public:
  // `left` is what `branches_left` gave, or else one branch in which all edges are open.
  HostSearch(Workshop& shop, Findings& findings, u32 host, const std::vector<Choices>& left);

  // Splits or ends one branch. After an exception it can be called again.
  void step();
  bool is_done() const { return stack_.empty(); }

  std::vector<Choices> branches_left() const { return {stack_.begin(), stack_.end()}; }
  size_t bytes() const;

 private:
  void choose_root(Branch& branch);
  void choose_edge(Branch& branch);
  Branch& split_on(u32 edge);
  BitSet grown(const Branch& branch);
  void keep_cover(Branch& branch, const BitSet& cover);
  u32 edge_at_border(const BitSet& inside, const BitSet& open) const;

  Workshop& shop_;
  Findings& findings_;
  u32 number_;
  const SmallGraph& host_;
  Covers covers_;
  Narrowing narrowing_;
  std::vector<Branch> stack_;
  std::vector<const BitSet*> witnesses_;
};

}  // namespace oofsg::ahead
