// Binds the counts of disjoint occurrences, and the search for patterns that compress a network
// (see search/disjoint). `bind_network` calls this.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_disjoint(nb::module_& module);

}  // namespace oofsg
