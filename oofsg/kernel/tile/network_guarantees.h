// The bridges and unique ends of a network, for pruning under minimum image support.
#pragma once

#include "tile/network.h"

namespace oofsg {

// Fills `network.guarantees`, if the network is in memory and `memory` has room for the work too.
// A label need only be unique in its connected component.
void note_guarantees(Network& network, size_t memory);

}  // namespace oofsg
