// Binds what mining under a taxonomy needs: which labels match which, and which patterns are too
// general to report.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_general(nb::module_& module);

}  // namespace oofsg
