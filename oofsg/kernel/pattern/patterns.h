// A block of frequent patterns of one size, in the order of their codes: the paper's Subgraph_N.
// Every entry names a node of the tree, all at one depth, and a range within `extensions`.
//
// Stored form: the arrays `tree.nodes`, `entries` and `extensions`, each a count (u64) and its
// structs as they lie in memory. Then, to its end, each of `huge_supports`: the index (u32) and an
// array of digits (u32).
#pragma once

#include <map>

#include "base/amount.h"
#include "pattern/code_tree.h"

namespace oofsg {

struct Patterns {
  struct Entry {
    u64 support;  // all ones if it is in `huge_supports`
    u64 weight;   // about how many instances it has
    u32 node;
    u32 parent;  // index in the block that it grew from
    // The steps not known to be rare after its parent. Only those can be frequent after it.
    u32 first_extension, end_extension;
  };

  explicit Patterns(const Alphabet& run_alphabet) : alphabet(run_alphabet) {}
  Patterns(const Alphabet& alphabet, std::string_view data);
  std::string save() const;

  u32 size() const { return entries.size(); }
  void spell(u32 index, Code& code) const { tree.spell(entries[index].node, code); }
  void check_range(u32 first, u32 last, Mask mask = {}) const;
  Amount exact_support(u32 index) const;
  void set_support(u32 index, const Amount& support);

  const Alphabet& alphabet;
  CodeTree tree;
  std::vector<Entry> entries;
  std::vector<Step> extensions;
  std::map<u32, Amount> huge_supports;  // by index: those that pass 64 bits
};

}  // namespace oofsg
