// Binds what --closed, --maximal and --delta need besides the level loop: the search for
// supergraphs, the search by closures, and the descent to a run's size limits.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_closed(nb::module_& module);

}  // namespace oofsg
