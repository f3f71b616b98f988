// A Plan says what one pass over a shard is to do. It is a prefix tree of codes, whose nodes are
// the patterns whose instances must be rebuilt and the candidates to count below them. Together
// with its Tally it is the paper's Subgraph_Distinct_N. Only a wildcard or a deferred node may have
// a step of the type kAnyType, and such a node has no children.
//
// Stored form: the arrays `tree.nodes`, `roles` and `indexes`, then a byte that is not read.
#pragma once

#include "pattern/patterns.h"

namespace oofsg {

enum class Role : u8 {
  kAncestor,   // joined, only to reach the nodes below it
  kPattern,    // joined, and its instances are stored or reported
  kCanonical,  // a candidate that passed the canonical test
  kUntested,   // a candidate to be tested if it proves frequent
  kDeferred,   // not walked; as a candidate, not canonical but perhaps so a step later
  kWildcard,   // stands for every type between its positions; in a linear plan, for every step
};

struct Plan {
  explicit Plan(const Alphabet& run_alphabet) : alphabet(run_alphabet) {}
  Plan(const Alphabet& alphabet, std::string_view data);
  std::string save() const;

  // To find where the patterns [first, last) that `mask` includes occur.
  static Plan to_match(const Patterns& patterns, u32 first, u32 last, Mask mask);

  // Both return the node of the pattern. The second also notes the index of its parent.
  u32 add_pattern(const Code& code, u32 index);
  u32 add_pattern(const Patterns& patterns, u32 index, const Code& code);
  void add_candidate(u32 pattern, Step step, Role role);
  void link();
  // Takes on a plan for the patterns that follow its own. The two share no ancestors.
  void append(const Plan& next);
  // Leaves out of the walk whatever leads to no candidate that is still to be counted.
  void defer_idle_branches();

  u32 size() const { return tree.size(); }
  bool is_candidate(u32 node) const {
    return roles[node] == Role::kCanonical || roles[node] == Role::kUntested;
  }
  u32 candidates() const;
  bool is_idle() const;

  // The positions that the steps below `node` start or end at.
  void live_positions(u32 node, std::vector<u16>& positions) const;

  const Alphabet& alphabet;
  CodeTree tree;
  std::vector<Role> roles;
  std::vector<u32> indexes;  // of a pattern in its block, and of its parent in the block before
  u32 covered = 0;           // set by `generate`: the first pattern that it left out
  // Set by `link`:
  std::vector<u64> needs;  // the live positions below 64; those above always are
  std::vector<u8> joined;  // whether its instances are needed, and not only their count
  u32 depth = 0;
};

}  // namespace oofsg
