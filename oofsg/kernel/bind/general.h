// Taxonomies: which labels match which, and which patterns are too general.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_general(nb::module_& module);

}  // namespace oofsg
