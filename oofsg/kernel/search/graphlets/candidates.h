// Answers those candidates of a plan that the formulas can count.
//
// A formula counts in the whole network, but a tally is for one range of its vertices, and the task
// of another range may lack the memory for formulas and count its own share. So each task that has
// the formulas reports the totals, apart from any shares. In the sum of all tallies, a total then
// replaces the shares.
#pragma once

#include <mutex>

#include "pattern/plan.h"
#include "pattern/tally.h"
#include "search/graphlets/graphlets.h"
#include "tile/network.h"

namespace oofsg {

// All threads share one, and take turns.
class GraphletCandidates {
 public:
  struct Answer {
    Tally tally;
    u32 vertices_left;     // If there are any, the count has paused and the tally is empty.
    std::string progress;  // from which it goes on
  };

  // The network must be in memory.
  explicit GraphletCandidates(const Network& network);

  Answer count(const Plan& plan, std::string_view progress, double seconds, const StopFlag& stop);

 private:
  const Alphabet& alphabet_;
  Graphlets graphlets_;
  std::mutex lock_;
};

// The same nodes, with only those candidates that are too large for the formulas.
Plan without_graphlets(const Plan& plan);

// From the sum of the tallies of all ranges.
Tally with_graphlet_totals(Tally summed);

}  // namespace oofsg
