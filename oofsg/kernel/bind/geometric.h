// What geometric patterns need besides the steps of a level.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_geometric(nb::module_& module);

}  // namespace oofsg
