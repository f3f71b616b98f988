// Patterns as input graphs, so that another pattern can be looked for in them.
#pragma once

#include "pattern/patterns.h"

namespace oofsg {

// The stored form of a shard with the patterns [first, last), as users see them.
std::string as_shard(const Patterns& patterns, u32 first, u32 last);

}  // namespace oofsg
