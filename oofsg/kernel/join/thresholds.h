// Decides when a graph has so many instances of a plan's node that it should be searched for one
// embedding of each further pattern, and no longer joined. Both methods give the same supports, so
// the decision affects only the cost.
#pragma once

#include "tile/tiles.h"

namespace oofsg {

// The graphs that a search can take over. Each value allows more than the one before.
enum class Searchable { kNever, kForests, kAlways };

// The instances from which one question is cheaper than extending them all.
struct LeastRows {
  u32 in_a_forest, elsewhere;  // the first is the least of all
  u32 with_a_hub = kNone;
  // Whether to go on joining in a graph with a cycle and no branch, where rows cannot multiply.
  bool joins_rings = false;
};

class SearchThresholds {
 public:
  // A graph is searched once it has `search_from` instances of a node. kNone leaves that to `load`.
  SearchThresholds(Searchable searchable, u32 search_from)
      : searchable_(searchable), search_from_(search_from) {}

  void load(const Tile& tile, LeastRows by_cost);

  // No graph with fewer instances is searched.
  u32 least_rows() const { return least_.in_a_forest; }
  // Whether a search may take the graph over. If so, its instances must stay in one chunk.
  bool can_search(u32 graph);
  bool prefers_search(u32 graph, size_t rows);

 private:
  static constexpr u32 kArcsOfAHub = 16;

  bool is_a_forest(u32 graph);
  u32 most_arcs(u32 graph);  // at one vertex, or kArcsOfAHub if that is less

  Searchable searchable_;
  u32 search_from_;
  const Tile* tile_ = nullptr;
  LeastRows least_{kNone, kNone};
  std::vector<u8> forests_,
      most_arcs_;  // per graph: 0 until it is known, then 1 more than the answer
};

}  // namespace oofsg
