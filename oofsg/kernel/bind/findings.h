// Binds what ranks and tests patterns against classes or values: their scores, the shuffles of the
// classes, and leaving patterns out of a block.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_findings(nb::module_& module);

}  // namespace oofsg
