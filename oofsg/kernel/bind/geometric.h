// Binds what geometric patterns need besides the steps of a level: their kind, and the removal of
// near-copies.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_geometric(nb::module_& module);

}  // namespace oofsg
