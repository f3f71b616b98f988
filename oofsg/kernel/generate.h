// The first step of a level: from frequent patterns to the candidates that are worth counting.
#pragma once

#include "plan.h"
#include "rules.h"
#include "sieve.h"

namespace oofsg {

// Plans the patterns from `first` on, until `last` or until the plan has `most_nodes`.
// Patterns with a weight of `heavy` or more have their candidates tested before they are counted,
// also against `sieve` unless that is null.
Plan generate(const Patterns& patterns, u32 first, u32 last, Rules rules, const Sieve* sieve,
              u32 most_nodes, u64 heavy);

}  // namespace oofsg
