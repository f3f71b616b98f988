// Finds the closed patterns of a given edge connectivity from the patterns that are closed without
// that demand, as CloseCut does. Each wanted pattern is a largest well-connected piece of an
// ordinary closed pattern with the same support. So it is enough to cut the closed patterns into
// such pieces.
#pragma once

#include "pattern/connected/keys.h"

namespace oofsg {

// The pieces of the patterns that `mask` includes, each with its pattern's support.
std::vector<Keyed> sturdy_pieces(const Patterns& patterns, Mask mask, u32 connectivity, Form form);

}  // namespace oofsg
