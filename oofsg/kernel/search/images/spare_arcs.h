// Bounds from above the minimum image support of every step from one position of a pattern. An
// image of the position can take a step only if it has more arcs of the step's type than the
// pattern already uses there. One scan of the images gives the bounds for all types, and most steps
// then prove rare without a search.
#pragma once

#include "search/images/table.h"
#include "tile/network.h"

namespace oofsg {

class SpareArcs {
 public:
  // `own` are the pattern's arcs at the position, and `types` those of its steps.
  template <class Graph>
  void count(Graph& network, const ImageTable& table, u32 position, Arcs own,
             const std::vector<u32>& types) {
    constexpr u64 kArcsPerSearch = 16;  // a hub's arcs are searched for each type, not scanned
    auto [least, most] = std::minmax_element(types.begin(), types.end());
    first_type_ = *least;
    in_use_.assign(*most - *least + 1, 0);
    bounds_.assign(in_use_.size(), 0);
    for (Arc arc : own) {
      if (arc.type - first_type_ < in_use_.size()) ++in_use_[arc.type - first_type_];
    }
    table.for_each(position, [&](u32 vertex) {
      ArcRange arcs = network.all(vertex);
      if (arcs.size() > kArcsPerSearch * types.size()) {
        for (u32 type : types)
          bounds_[type - first_type_] +=
              network.of_type(vertex, type).size() > in_use_[type - first_type_];
        return true;
      }
      for (u32 previous = kNone, alike = 0; arcs.size(); ++arcs.first) {
        u32 type = network.arcs[arcs.first].type, place = type - first_type_;
        alike = type == previous ? alike + 1 : 0;
        previous = type;
        if (place < bounds_.size()) bounds_[place] += alike == in_use_[place];
      }
      return true;
    });
  }

  u32 bound(u32 type) const { return bounds_[type - first_type_]; }

 private:
  u32 first_type_ = 0;
  std::vector<u32> in_use_, bounds_;  // per type from the first
};

}  // namespace oofsg
