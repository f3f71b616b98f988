// What --closed, --maximal and --delta need besides the level loop.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_closed(nb::module_& module);

}  // namespace oofsg
