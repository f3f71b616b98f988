// Binds the depth-first search below some patterns (see subtrees/explorer.h), and the choice of
// vector instructions.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_subtrees(nb::module_& module);

}  // namespace oofsg
