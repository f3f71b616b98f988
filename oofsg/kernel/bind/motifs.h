// Network motifs: counting by formulas, and in random networks.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_motifs(nb::module_& module);

}  // namespace oofsg
