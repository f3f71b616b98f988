#include "tile/forest_tiles.h"

#include <numeric>
#include <optional>
#include <unordered_map>

#include "pattern/general/generality.h"
#include "pattern/trees/trees.h"
#include "shard/rooted.h"

namespace oofsg {
namespace {

constexpr u32 kForestSlots = 1 << 15;  // a tile ends here, where its columns still fit the cache

class ForestTiler {
 public:
  ForestTiler(const Shard& shard, const Tiles& tiles)
      : shard_(shard), alphabet_(tiles.alphabet), origins_(!tiles.options.twins), input_(shard) {
    for (size_t label = 0; label < shard.labels.size(); ++label) {
      vertex_labels_.push_back(alphabet_.vertex_labels.find(shard.labels[label]));
      edge_labels_.push_back(alphabet_.edge_labels.find(shard.labels[label]));
    }
    if (shard.ancestry.empty()) return;
    general_.emplace(shard.labels, shard.ancestry, alphabet_);
    vertex_labels_ = general_->vertices.set_of;
    edge_labels_ = general_->edges.set_of;
  }

  void add(u32 graph, Tile& tile) {
    Forest& forest = tile.forest;
    const u32* labels = shard_.vertex_labels.data() + shard_.vertex_starts[graph];
    u32 first = forest.labels.size();
    input_.load(graph);
    slot_of_.resize(input_.order.size());
    for (u32 vertex : input_.order) {
      u32 parent = input_.parents[vertex], label = vertex_labels_[labels[vertex]];
      u32 above = parent == kNone ? kNone : slot_of_[parent];
      slot_of_[vertex] = label == kNone ? above : forest.labels.size();
      if (label == kNone) continue;
      u32 edge = above == kNone ? kNone : edge_labels_[input_.edge_labels[vertex]];
      bool arrives =
          edge != kNone && (is_embedded(alphabet_) || vertex_labels_[labels[parent]] != kNone);
      forest.arrivals.push_back(arrives ? number_of({edge, label}, forest) : 0);
      forest.labels.push_back(label);
      forest.parents.push_back(above);
      forest.ends.push_back(forest.labels.size());
      if (origins_) tile.origin.push_back(vertex);
    }
    for (u32 slot = forest.labels.size(); slot-- > first;) {
      u32 parent = forest.parents[slot];
      if (parent != kNone) forest.ends[parent] = std::max(forest.ends[parent], forest.ends[slot]);
    }
    tile.graph_of.resize(forest.labels.size(), tile.graphs.size());
    tile.graphs.push_back(graph);
  }

  void finish(Tile& tile) {
    Forest& forest = tile.forest;
    if (general_) forest.label_sets = general_->vertices.sets;
    if (general_) open_arrival_sets(forest);
    set_numbers_.clear();
    std::vector<u32> starts(alphabet_.type_starts.size());
    for (u32 own : forest.labels)
      for_each_matching(forest.label_sets, own, [&](u32 label) { ++starts[label + 1]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (u32 label = 0; label + 1 < starts.size(); ++label) {
      if (starts[label] < starts[label + 1]) tile.root_ends.push_back({label, starts[label + 1]});
    }
    tile.roots.resize(starts.back());
    for (u32 slot = 0; slot < forest.labels.size(); ++slot) {
      for_each_matching(forest.label_sets, forest.labels[slot],
                        [&](u32 label) { tile.roots[starts[label]++] = slot; });
    }
    for (auto* column : {&forest.labels, &forest.ends, &forest.parents, &forest.arrivals}) {
      column->shrink_to_fit();
    }
  }

 private:
  // Under a taxonomy, both fields of `own` and the result are numbers of sets.
  u32 number_of(Arrival own, Forest& forest) {
    if (!general_) return forest.numbers.add(own.text());
    auto [known, is_new] = set_numbers_.try_emplace(u64{own.edge_label} << 32 | own.label);
    if (!is_new) return known->second;
    std::vector<u32> set;
    for (u32 edge : general_->edges.sets[own.edge_label]) {
      for (u32 label : general_->vertices.sets[own.label])
        set.push_back(forest.numbers.add(Arrival{edge, label}.text()));
    }
    open_arrival_sets(forest);
    return known->second = forest.arrival_sets.add(set);
  }

  // The first set is empty. It is that of the slots which can only be a pattern's root.
  static void open_arrival_sets(Forest& forest) {
    std::vector<u32> none;
    if (forest.arrival_sets.empty()) forest.arrival_sets.add(none);
  }

  const Shard& shard_;
  const Alphabet& alphabet_;
  bool origins_;
  PreOrder input_;
  std::vector<u32> vertex_labels_, edge_labels_;  // the run's, per label of the shard
  std::vector<u32> slot_of_;  // per vertex: its own, or that of the nearest ancestor with one
  std::optional<MatchingTypes> general_;      // under a taxonomy
  std::unordered_map<u64, u32> set_numbers_;  // of the arrivals in the tile being filled
};

}  // namespace

void tile_forests(const Shard& shard, Mask mask, Tiles& tiles) {
  ForestTiler tiler(shard, tiles);
  for (u32 graph = 0, placed = 0; graph < shard.size(); ++graph) {
    if (!included(mask, graph)) continue;
    if (placed == 0 || tiles.tiles.back().graph_of.size() >= kForestSlots) {
      if (placed) tiler.finish(tiles.tiles.back());
      Tile& tile = tiles.tiles.emplace_back();
      tile.width = 0;
      tile.first_graph = placed;
      tile.forest.numbers.add(Arrival{kNone, kNone}.text());
    }
    tiler.add(graph, tiles.tiles.back());
    ++placed;
  }
  if (!tiles.tiles.empty()) tiler.finish(tiles.tiles.back());
}

Patterns tree_as_pattern(const Tile& tile, const Alphabet& alphabet) {
  const Forest& forest = tile.forest;
  Patterns patterns(alphabet);
  u32 size = forest.labels.size();
  if (size == 0 || size > kMaxEdges + 1 || forest.ends[0] != size) return patterns;
  PatternGraph graph{forest.labels, {}};
  for (u32 slot = 1; slot < size; ++slot) {
    u32 parent = forest.parents[slot];
    auto [edge, label] = forest.arrival(forest.arrivals[slot]);
    graph.edges.emplace_back(parent, slot, alphabet.find(forest.labels[parent], true, edge, label));
  }
  Code code = kind_of(alphabet).coder(alphabet, Form::kDepthFirst)->code_of(graph);
  patterns.entries.push_back({1, 1, patterns.tree.append(code), 0, 0, 0});
  patterns.tree.link(alphabet);
  return patterns;
}

}  // namespace oofsg
