// Binds the look-ahead, which goes straight to the maximal or the largest patterns (see
// search/ahead/look_ahead.h).
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_ahead(nb::module_& module);

}  // namespace oofsg
