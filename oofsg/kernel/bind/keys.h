// Keys as Python holds them: a list of pairs of bytes and a support.
#pragma once

#include "bind/bind.h"
#include "pattern/connected/keys.h"

namespace oofsg {

nb::list list_of_keys(const std::vector<Keyed>& keys);
void bind_keys(nb::module_& module);

}  // namespace oofsg
