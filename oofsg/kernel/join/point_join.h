// The join for geometric patterns, in a tile that holds a cloud of points.
#pragma once

#include "join/join.h"

namespace oofsg {

std::unique_ptr<Join> make_point_join(Walk& walk);

}  // namespace oofsg
