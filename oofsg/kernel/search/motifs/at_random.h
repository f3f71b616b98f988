// Counts the patterns of a run in its random networks. The sums are exact, so those of different
// ranges of networks add up in any order.
#pragma once

#include <tuple>

#include "pattern/patterns.h"
#include "search/graphlets/graphlets.h"
#include "tile/network.h"
#include "tile/switching.h"

namespace oofsg {

struct RandomSums {
  Amount total, squares;
  u64 at_least = 0;  // the networks in which a pattern is no rarer than in the real one
};

// Once its patterns are added, any number of threads may count with it.
class RandomNetworks {
 public:
  // The most bytes that it takes beside the network, and that each counting thread takes.
  static std::pair<u64, u64> bytes_for(const Network& network);

  // The network must be in memory, and must outlive this object.
  RandomNetworks(const Network& network, const std::vector<u32>& graph_sizes, u64 seed,
                 const Pacer& pacer);

  void add(const Patterns& patterns, Mask mask);

  // For each pattern, over the networks with the numbers [first, last).
  std::vector<RandomSums> count(u64 first, u64 last, Pacer& pacer) const;
  // One network after so many rounds of switching: each edge's source, target and label.
  std::vector<std::tuple<u32, u32, std::string>> edges_of(u64 number, u32 rounds) const;

 private:
  const Network& network_;
  Switching switching_;
  u64 seed_;
  bool induced_ = false;
  std::vector<Amount> supports_;  // per pattern
  // Each pattern is counted in one of these ways, which have the places of their patterns.
  std::vector<u32> lone_vertices_, by_formula_, by_search_;
  std::vector<Graphlet> graphlets_;
  std::vector<Code> codes_;
};

}  // namespace oofsg
