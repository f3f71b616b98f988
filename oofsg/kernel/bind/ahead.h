#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_ahead(nb::module_& module);

}  // namespace oofsg
