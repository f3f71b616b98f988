#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_occurrences(nb::module_& module);

}  // namespace oofsg
