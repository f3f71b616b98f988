// Binds the keys by which patterns are sorted (see pattern/connected/keys.h). Python holds them as
// a list of pairs, each of a key's bytes and its pattern's support.
#pragma once

#include "bind/bind.h"
#include "pattern/connected/keys.h"

namespace oofsg {

nb::list list_of_keys(const std::vector<Keyed>& keys);

}  // namespace oofsg
