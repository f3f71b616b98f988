// Leaves patterns out of a block, before any other pattern has grown from it.
#pragma once

#include "pattern/patterns.h"

namespace oofsg {

// Those that `mask` includes. Each keeps its support, its parent and the steps that may follow it.
Patterns subset_of(const Patterns& patterns, Mask mask);

}  // namespace oofsg
