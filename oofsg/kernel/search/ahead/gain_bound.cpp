#include "search/ahead/gain_bound.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace oofsg::ahead {

void GainBound::add(const BitSet& lacked) {
  lacked.for_each([&](u32 edge) { shares_.push_back({static_cast<u16>(edge), graphs_, 1}); });
  ++graphs_;
}

BitSet GainBound::affordable(BitSet open, u32 spare, u32 least) {
  constexpr u32 kRounds = 12;
  constexpr double kRounding = 1e-6;
  BitSet contested;
  for (const Share& share : shares_) contested.add(share.edge);
  double wanted = static_cast<double>(least) - (open - contested).size() - kRounding;
  if (wanted <= 0) return open;
  double margin = 0, last_taken = 0;
  for (u32 round = 0; round < kRounds; ++round) {
    effort_.spend(2 * (shares_.size() + graphs_));
    for (Share& share : shares_) share.size /= round ? std::max(sums_[share.graph], kRounding) : 1;
    share_out();
    ranked_ = sums_;
    std::nth_element(ranked_.begin(), ranked_.begin() + spare - 1, ranked_.end(), std::greater<>());
    last_taken = ranked_[spare - 1];
    margin = std::accumulate(ranked_.begin(), ranked_.begin() + spare, -wanted);
    if (margin < 0) return {};
  }
  // To gain an edge, graphs with low sums may have to be given up in place of better ones.
  for (const Share& share : shares_) per_edge_[share.edge] = 0;
  for (const Share& share : shares_) {
    per_edge_[share.edge] += std::max(0.0, last_taken - sums_[share.graph]);
    if (per_edge_[share.edge] > margin) open.remove(share.edge);
  }
  return open;
}

// Scales the shares of each edge to make one, and sums those of each graph.
void GainBound::share_out() {
  for (const Share& share : shares_) per_edge_[share.edge] = 0;
  for (const Share& share : shares_) per_edge_[share.edge] += share.size;
  sums_.assign(graphs_, 0);
  for (Share& share : shares_) sums_[share.graph] += share.size /= per_edge_[share.edge];
}

}  // namespace oofsg::ahead
