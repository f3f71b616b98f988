// A block of frequent patterns of one size, in the order of their codes: the paper's Subgraph_N.
//
// Stored form: the arrays `tree.nodes`, `entries` and `extensions`, each a count (u64) and its
// structs as they lie in memory.
#pragma once

#include "rules.h"
#include "tiles.h"
#include "tree.h"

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

  // The frequent single edges or lone vertices among the types [first, last), as far as the
  // rules allow them.
  static Patterns of_types(const Alphabet& alphabet, u32 first, u32 last, Rules rules);
  // The one graph of `tiles` as a pattern; empty if it is none, as when it is not connected.
  static Patterns of_graph(const Tiles& tiles, Form form);

  u32 size() const { return entries.size(); }
  void spell(u32 index, Code& code) const { tree.spell(entries[index].node, code); }
  void check_range(u32 first, u32 last, Mask mask = {}) const;

  const Alphabet& alphabet;
  Tree tree;
  std::vector<Entry> entries;
  std::vector<Step> extensions;
};

// The patterns [first, last) that `mask` includes as t/v/e text, numbered from `id`.
// `supports`, where it is not empty, replaces theirs: one u64 for each pattern of the block.
std::string write_text(const Patterns& patterns, u32 first, u32 last, Mask mask, u64 id,
                       std::string_view supports);

// An edge as users see it: from source to target where it has a direction.
struct ShownEdge {
  u32 source, target, label;

  ShownEdge(Step edge, const Alphabet& alphabet) : source(edge.from), target(edge.to) {
    u32 kind = alphabet.types[edge.type].kind;
    label = kind / 2;
    if (kind % 2) std::swap(source, target);
  }
};

}  // namespace oofsg
