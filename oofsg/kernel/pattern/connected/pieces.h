// Closed patterns of a given connectivity, from those that are merely closed (CloseCut): each is a
// largest well-connected piece of its own closure, and has that closure's support.
#pragma once

#include "pattern/connected/keys.h"

namespace oofsg {

// The pieces of the patterns that `mask` includes, each with its pattern's support.
std::vector<Keyed> sturdy_pieces(const Patterns& patterns, Mask mask, u32 connectivity, Form form);

}  // namespace oofsg
