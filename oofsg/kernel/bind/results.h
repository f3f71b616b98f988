// The bindings for reading a run's results, which come with those of patterns.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_results(nb::module_& module);

}  // namespace oofsg
