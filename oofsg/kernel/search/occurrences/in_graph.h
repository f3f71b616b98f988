// Counts a list of connected patterns in one graph after another, as a whole or at each vertex. The
// graphs are in memory, and need no store. Each thread needs its own counter.
//
// Patterns are counted one by one, by their schedules. Once that has cost a share of what a census
// of all small sets would, the census takes over those of the patterns that are small enough.
#pragma once

#include <optional>

#include "base/amount.h"
#include "search/occurrences/core_search.h"
#include "search/occurrences/small_patterns.h"

namespace oofsg {

class PatternCounter {
 public:
  // How often a vertex lies in an orbit, which is named by its least position.
  struct AtVertex {
    u32 vertex, pattern, orbit;
    Amount occurrences;
  };

  // Each code has an edge. The alphabet's kind says whether the patterns are induced.
  explicit PatternCounter(const Alphabet& alphabet, const std::vector<Code>& codes = {});

  // Returns the pattern's number.
  u32 add(Code code);

  // The occurrences of all patterns, or of some, among the vertices [first, last), which no arc
  // leaves. The pacer must allow no pause.
  std::vector<Amount> count(GraphView graph, u32 first, u32 last, Pacer& pacer);
  std::vector<Amount> count(GraphView graph, u32 first, u32 last, Pacer& pacer,
                            const std::vector<u32>& patterns);

  // For the vertices [from, to) of such a graph. It leaves out zeros, and keeps no order.
  std::vector<AtVertex> count_orbits(GraphView graph, u32 first, u32 last, u32 from, u32 to,
                                     Pacer& pacer, const std::vector<u32>& patterns);

  // The share of a census's cost from which it takes over. Below zero, it always does.
  double patience = 0.3;

 private:
  struct Pattern {
    Code code;
    u32 vertices;
    std::optional<Schedule> whole;
    std::vector<std::pair<u32, Schedule>> by_orbit;
  };
  // What a census must know of the small patterns among those that are asked for.
  struct Small {
    std::vector<u32> patterns;
    u32 vertices = 3, edges = 0;
  };
  class Recogniser;

  Small small_among(const std::vector<u32>& patterns) const;
  double allowance(ArcsInMemory& graph, u32 first, u32 last, const Small& small) const;
  const std::vector<std::pair<u32, Schedule>>& orbits_of(u32 pattern);

  const Alphabet& alphabet_;
  Conditions conditions_;
  std::vector<Pattern> patterns_;
  u32 defeats_ = 0;  // how many graphs in a row the census has taken over
};

}  // namespace oofsg
