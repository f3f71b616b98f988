#include "join/thresholds.h"

#include "tile/structure.h"

namespace oofsg {

void SearchThresholds::load(const Tile& tile, LeastRows by_cost) {
  tile_ = &tile;
  forests_.assign(tile.graphs.size(), 0);
  most_arcs_ = forests_;
  u32 given = std::max<u32>(search_from_, 1);
  least_ = search_from_ == kNone ? by_cost : LeastRows{given, given};
  if (searchable_ == Searchable::kNever) least_ = {kNone, kNone};
}

bool SearchThresholds::can_search(u32 graph) {
  if (least_.joins_rings && most_arcs(graph) <= 2 && !is_a_forest(graph)) return false;
  return searchable_ == Searchable::kAlways ||
         (searchable_ == Searchable::kForests && is_a_forest(graph));
}

bool SearchThresholds::prefers_search(u32 graph, size_t rows) {
  if (rows < least_.in_a_forest || !can_search(graph)) return false;
  return rows >= least_.elsewhere || is_a_forest(graph) ||
         (rows >= least_.with_a_hub && most_arcs(graph) == kArcsOfAHub);
}

u32 SearchThresholds::most_arcs(u32 graph) {
  if (!most_arcs_[graph]) {
    u32 most = 0;
    for (auto [vertex, last] = tile_->slots_of(graph); vertex < last; ++vertex)
      most = std::max(most, tile_->view()[vertex].size());
    most_arcs_[graph] = 1 + std::min(most, kArcsOfAHub);
  }
  return most_arcs_[graph] - 1;
}

bool SearchThresholds::is_a_forest(u32 graph) {
  if (!forests_[graph]) {
    auto [first, last] = tile_->slots_of(graph);
    forests_[graph] = 1 + is_forest(*tile_, first, last);
  }
  return forests_[graph] - 1;
}

}  // namespace oofsg
