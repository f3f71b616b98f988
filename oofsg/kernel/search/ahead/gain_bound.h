// Bounds how many edges a set can have when only so many graphs may be given up. An edge is gained
// only by giving up all the graphs that lack it. So if it is shared out among those in any way, the
// graphs that are given up gain at most their shares. The more even the graphs' sums, the tighter
// the bound; in the limit it is that of the linear program.
#pragma once

#include "search/ahead/bit_set.h"
#include "search/ahead/effort.h"

namespace oofsg::ahead {

class GainBound {
 public:
  explicit GainBound(Effort& effort) : effort_(effort) {}

  // Then `add` the open edges that each graph lacks.
  void start() { shares_.clear(), graphs_ = 0; }
  void add(const BitSet& lacked);

  // The open edges that can be in a set of `least`, if `spare` graphs are given up: at least one,
  // and fewer than all.
  BitSet affordable(BitSet open, u32 spare, u32 least);

 private:
  struct Share {
    u16 edge;
    u32 graph;
    double size;
  };

  void share_out();

  Effort& effort_;
  u32 graphs_ = 0;
  std::vector<Share> shares_;
  std::vector<double> sums_, ranked_;  // per graph
  std::array<double, BitSet::kCapacity> per_edge_;
};

}  // namespace oofsg::ahead
