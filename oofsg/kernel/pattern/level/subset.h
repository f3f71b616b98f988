// Copies a block of patterns without those that need not grow. This changes the indexes of the
// others, and children name their parents by index. So it must be done before any pattern has grown
// from the block.
#pragma once

#include "pattern/patterns.h"

namespace oofsg {

// Those that `mask` includes. Each keeps its support, its parent and the steps that may follow it.
Patterns subset_of(const Patterns& patterns, Mask mask);

}  // namespace oofsg
