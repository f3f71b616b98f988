// Binds the steps of assembling a large graph (see shard/assembly). `bind_shard` calls this.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_assembly(nb::module_& module);

}  // namespace oofsg
