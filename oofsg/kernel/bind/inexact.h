// Binds the kinds of kinds/inexact.h. `bind_mining` must have been called.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_inexact(nb::module_& module);

}  // namespace oofsg
