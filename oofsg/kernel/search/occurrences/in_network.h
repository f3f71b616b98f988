// Counts the occurrences of a plan's candidates in a network. Each occurrence is counted from
// exactly one of its vertices, and one call takes a range of vertices. So the tallies of different
// ranges add up, and so do those of the slices of time in which one range is counted.
#pragma once

#include "base/pacer.h"
#include "pattern/plan.h"
#include "pattern/tally.h"
#include "tile/network.h"

namespace oofsg {

struct OccurrenceSlice {
  Tally tally;
  u32 vertices_left;
  std::string remainder;  // from which a further slice goes on, if any are left
};

// A candidate's count is not zero if it may begin a pattern that occurs, and so is to grow.
// `remainder` is empty at the start.
OccurrenceSlice count_in_network(const Network& network, const Plan& plan, u32 first, u32 last,
                                 std::string_view remainder, Pacer& pacer);

// For each type of the alphabet, the occurrences of that single edge. For the type of a lone
// vertex, the vertices with its label that are no occurrence of it.
std::vector<u64> count_types_in_network(const Network& network, u32 first, u32 last,
                                        const Pacer& pacer);

// The census with those numbers, summed over all graphs, as the supports. Its second count of each
// label must be that of the vertices. The alphabet's numbers stay as they are.
std::string census_of_occurrences(std::string_view census, const Alphabet& alphabet,
                                  const std::vector<u64>& counts);

}  // namespace oofsg
