// Scores, shuffles, and leaving patterns out of a block.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_findings(nb::module_& module);

}  // namespace oofsg
