// A long count runs in slices of time, so that a run can save its progress between them. A Slice is
// what one of them returns to Python, under any measure of support.
#pragma once

#include "bind/bind.h"
#include "join/walk.h"

namespace oofsg {

struct Slice {
  Tally tally;
  bool stored;  // whether the block that it wrote is of use
  size_t searches_left;
  std::string remainder;  // from which a further slice goes on, if any are left
  u64 steps;
};

}  // namespace oofsg
