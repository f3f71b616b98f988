#include "join/thresholds.h"

#include "tile/structure.h"

namespace oofsg {

void SearchThresholds::load(const Tile& tile, LeastRows by_cost) {
  tile_ = &tile;
  forests_.assign(tile.graphs.size(), 0);
  hubs_ = forests_;
  u32 given = std::max<u32>(search_from_, 1);
  least_ = search_from_ == kNone ? by_cost : LeastRows{given, given};
  if (searchable_ == Searchable::kNever) least_ = {kNone, kNone};
}

bool SearchThresholds::can_search(u32 graph) {
  return searchable_ == Searchable::kAlways ||
         (searchable_ == Searchable::kForests && is_a_forest(graph));
}

bool SearchThresholds::prefers_search(u32 graph, size_t rows) {
  if (rows < least_.in_a_forest || !can_search(graph)) return false;
  return rows >= least_.elsewhere || is_a_forest(graph) ||
         (rows >= least_.with_a_hub && has_a_hub(graph));
}

bool SearchThresholds::has_a_hub(u32 graph) {
  constexpr u32 kLeastArcs = 16;
  if (!hubs_[graph]) {
    auto [vertex, last] = tile_->slots_of(graph);
    while (vertex < last && tile_->view()[vertex].size() < kLeastArcs) ++vertex;
    hubs_[graph] = 1 + (vertex < last);
  }
  return hubs_[graph] - 1;
}

bool SearchThresholds::is_a_forest(u32 graph) {
  if (!forests_[graph]) {
    auto [first, last] = tile_->slots_of(graph);
    forests_[graph] = 1 + is_forest(*tile_, first, last);
  }
  return forests_[graph] - 1;
}

}  // namespace oofsg
