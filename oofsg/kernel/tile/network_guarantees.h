// Marks the arcs of a network that are bridges, or whose far end has a label that no other vertex
// has. Such an arc gives a Guarantee (see pattern/tally.h), which lets a search for closed patterns
// prune under minimum image support.
#pragma once

#include "tile/network.h"

namespace oofsg {

// Fills `network.guarantees`, if the network is in memory and `memory` has room for the work too.
// A label need only be unique in its connected component.
void note_guarantees(Network& network, size_t memory);

}  // namespace oofsg
