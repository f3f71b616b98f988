// Binds what network motifs need: counting small patterns by formulas, and counting patterns in
// random networks.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_motifs(nb::module_& module);

}  // namespace oofsg
