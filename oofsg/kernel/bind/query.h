// Binds what --containing needs: growing patterns outwards from a query, and turning patterns into
// graphs in which the query can be looked for.
#pragma once

#include "bind/bind.h"

namespace oofsg {

void bind_query(nb::module_& module);

}  // namespace oofsg
