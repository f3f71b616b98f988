// Binds the counts of occurrences and of orbits (see search/occurrences and join/orbits.h).
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_occurrences(nb::module_& module);

}  // namespace oofsg
