// A block of frequent patterns of one size, in the order of their codes: the paper's Subgraph_N.
// Every entry names a node of the tree, all at one depth, and a range within `extensions`.
//
// Stored form: the arrays `tree.nodes`, `entries` and `extensions`, each a count (u64) and its
// structs as they lie in memory.
#pragma once

#include "pattern/code_tree.h"

namespace oofsg {

struct Patterns {
  struct Entry {
    u64 support;
    u64 weight;  // about how many instances it has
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

  const Alphabet& alphabet;
  CodeTree tree;
  std::vector<Entry> entries;
  std::vector<Step> extensions;
};

}  // namespace oofsg
