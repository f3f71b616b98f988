#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_query(nb::module_& module);

}  // namespace oofsg
