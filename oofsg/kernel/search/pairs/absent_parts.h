// Patterns that a graph is known to lack. It lacks every pattern that holds one of them too, and
// in a grid, a bipartite graph or the like, a few small ones account for nearly all that it lacks.
#pragma once

#include <optional>

#include "search/pairs/pair_pattern.h"

namespace oofsg {

// What PairPattern loads.
struct PairQuestion {
  Code edges;
  Conditions conditions;

  // The question about all other positions, if they hang together. The newest must stay.
  std::optional<PairQuestion> without(u32 position) const;
};

class AbsentParts {
 public:
  static constexpr u32 kMostPositions = 32;  // a larger part is seldom met again

  void clear() { parts_.clear(); }
  void add(const PairPattern& absent);
  // It may miss one. Relations must have kept their numbers.
  bool any_within(const PairPattern& pattern);

 private:
  // Its positions are renumbered, so that each has an edge to an earlier one.
  struct Part {
    u32 size;
    std::vector<RelationId> matrix;
  };

  bool place(const Part& part, const PairPattern& pattern);

  std::vector<Part> parts_;
  std::vector<u32> images_;
  u32 tries_left_ = 0;
};

}  // namespace oofsg
