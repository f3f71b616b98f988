// A Demand is what a run asks of a pattern beyond being connected: that its rings are whole, or
// that it stays connected when some edges are removed. Each shard is prepared for the demand once,
// before it is counted. Preparing marks the edges that lie on rings, and drops edges that no
// pattern of the required connectivity can use.
#pragma once

#include "base/rings.h"
#include "shard/shard.h"

namespace oofsg {

// The label of a ring bond starts with this, which UTF-8 never holds. Users do not see it: in a
// pattern whose rings are whole, the ring bonds are just those on its rings.
constexpr char kRingMark = '\xFE';

struct Demand {
  RingSizes rings;
  u32 connectivity = 1;  // edges that it takes to cut a pattern in two

  explicit operator bool() const { return rings.most || connectivity > 1; }
};

// With its ring bonds marked, and without edges that no pattern of that connectivity can use.
Shard prepared(const Shard& shard, Demand demand, const StopFlag* stop);

}  // namespace oofsg
