// The last step of a geometric level. A pattern is a near-copy if moving one of its windows up
// gives more support, or moving one down gives at least as much. Near-copies are not reported.
//
// A window is anchored if it is the lowest, or if some instance lies in its upper half. Otherwise
// it could move down and lose no instance, in the pattern and in all that grow from it. Those are
// then all near-copies, and the search leaves them out.
//
// So the levels cannot be asked for the supports of a pattern's moved forms. Those are counted
// instead, in a second plan for the frequent whole patterns. Below each, that plan has a probe for
// each step. A probe's `graphs` is the support with its window moved up, and its `whole` the
// support with its window moved down.
//
// Under --maximal and --delta, a pattern is dropped for a frequent supergraph even if that is a
// near-copy. So a reported pattern then gets one more point in every frequent way, whatever that
// does to its own windows or to the order of its code. A deferred node after a wildcard asks for
// this.
#pragma once

#include "pattern/level/prune.h"

namespace oofsg {

// In a tally, the `misses` of a wildcard or a candidate have a bit for each of the first 64 steps
// above it or at it, which says that the window is anchored.
inline u64 anchor_bit(u32 step) { return step < 64 ? u64{1} << step : 0; }

inline void note_anchors(Count& count, u64 anchors) {
  count.misses[0] |= static_cast<u32>(anchors);
  count.misses[1] |= anchors >> 32;
}

struct GeometricLevel {
  Rules rules;
  u64 min_support;
};

// The second plan for the parents from the index `first` on, until it has `most_nodes`. It is empty
// unless the wildcards of this one have found whole patterns there.
Plan plan_with_probes(const Plan& plan, const Tally& tally, GeometricLevel level, u32 first,
                      u32 most_nodes);

// For a plan that needs no second one.
Pruned prune_geometric(const Plan& plan, const Tally& tally, GeometricLevel level);

// A mask of the patterns that are whole and no near-copies.
std::string without_near_copies(const Patterns& patterns);

}  // namespace oofsg
