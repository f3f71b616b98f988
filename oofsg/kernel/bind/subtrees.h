#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_subtrees(nb::module_& module);

}  // namespace oofsg
