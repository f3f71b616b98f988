// A tile's vertices by their labels, for searches that may place a vertex without following an
// edge.
#pragma once

#include <functional>

#include "base/pacer.h"
#include "tile/tiles.h"

namespace oofsg {

// Receives the slot at each of a pattern's positions.
using TakeImages = std::function<void(const std::vector<u32>&)>;

// What a search is to find, which decides the symmetries that it may skip.
enum class Sought {
  kOne,         // it skips those of the pattern and of the graph
  kCount,       // it skips those of the pattern, and multiplies by their number
  kEmbeddings,  // it skips none
};

class LabelledTile {
 public:
  void load(const Tile& its_tile) {
    tile = &its_tile;
    labels.assign(tile->slots(), kNone);
    u32 start = 0;
    for (auto [label, end] : tile->root_ends) {
      for (; start < end; ++start) labels[tile->roots[start]] = label;
    }
    entries_.clear();
    starts_.assign(tile->graphs.size() + 1, 0);
    for (u32 slot = 0; slot < tile->slots(); ++slot) {
      if (tile->earlier_twin[slot] != kNone) labels[slot] = labels[tile->earlier_twin[slot]];
      if (labels[slot] == kNone) continue;
      entries_.push_back({slot, labels[slot]});
      ++starts_[tile->graph(slot) + 1];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (u32 graph = 0; graph < tile->graphs.size(); ++graph)
      std::sort(entries_.begin() + starts_[graph], entries_.begin() + starts_[graph + 1]);
  }

  // As arcs whose types are the labels, so sorted by label and then by slot.
  Arcs vertices(u32 graph) const { return GraphView{starts_.data(), entries_.data()}[graph]; }
  Arcs with_label(u32 graph, u32 label) const { return vertices(graph).of_type(label); }
  Arcs arcs(u32 slot) const { return tile->view()[slot]; }

  const Tile* tile = nullptr;
  std::vector<u32> labels;  // per slot; kNone where a graph is padded

 private:
  std::vector<Arc> entries_;
  std::vector<u32> starts_;  // per graph, and one past the last
};

}  // namespace oofsg
