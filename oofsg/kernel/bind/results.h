// Binds the classes by which Python writes and matches a run's patterns: Cells, Shapes, Merger and
// HitTable. `bind_patterns` calls this.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_results(nb::module_& module);

}  // namespace oofsg
