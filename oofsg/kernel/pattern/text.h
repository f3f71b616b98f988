// Writes patterns as t/v/e text, with their labels spelled out and their edges in the input's
// direction. Reading the text back must give the same graphs.
#pragma once

#include "pattern/patterns.h"

namespace oofsg {

// The patterns [first, last) that `mask` includes as t/v/e text, numbered from `id`.
// `supports`, where it is not empty, replaces theirs: one u64 for each pattern of the block.
std::string write_text(const Patterns& patterns, u32 first, u32 last, Mask mask, u64 id,
                       std::string_view supports);

// An edge as users see it: from source to target where it has a direction.
struct ShownEdge {
  u32 source, target, label;

  ShownEdge(Step edge, const Alphabet& alphabet) : source(edge.from), target(edge.to) {
    u32 link = alphabet.types[edge.type].link;
    label = link / 2;
    if (link % 2) std::swap(source, target);
  }
};

}  // namespace oofsg
