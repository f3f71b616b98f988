// The first step of a level: from frequent patterns to the candidates that are worth counting.
#pragma once

#include "plan.h"
#include "rules.h"
#include "sieve.h"

namespace oofsg {

// With this many instances, counting a candidate costs more than testing it.
constexpr u64 kHeavy = 1024;

// Plans the patterns from `first` on, until `last` or until the plan has `most_nodes`.
// `sieve` may be null.
Plan generate(const Patterns& patterns, u32 first, u32 last, Rules rules, const Sieve* sieve,
              u32 most_nodes);

}  // namespace oofsg
