#include "shard/bounds.h"

#include "base/plain_graph.h"

namespace oofsg {
namespace {

// Takes the vertices with too few neighbours out of one graph after another.
class CorePeeler {
 public:
  void load(const Shard& shard, size_t graph) {
    shard.load_plain(graph, graph_);
    degrees_.resize(graph_.size());
    left_.resize(graph_.size());
    for (u32 vertex = 0; vertex < graph_.size(); ++vertex) {
      degrees_[vertex] = graph_[vertex].size();
      left_[vertex] = vertex;
    }
  }

  // Returns how many vertices are left. `least` may rise from call to call.
  u32 peel(u32 least) {
    auto look_at = [&](u32 vertex) {
      if (degrees_[vertex] >= least) return;
      degrees_[vertex] = kGone;
      going_.push_back(vertex);
    };
    for (u32 vertex : left_) look_at(vertex);
    while (!going_.empty()) {
      u32 vertex = going_.back();
      going_.pop_back();
      for (auto end : graph_[vertex]) {
        if (!has(end.vertex)) continue;
        --degrees_[end.vertex];
        look_at(end.vertex);
      }
    }
    auto is_gone = [&](u32 vertex) { return !has(vertex); };
    left_.erase(std::remove_if(left_.begin(), left_.end(), is_gone), left_.end());
    return left_.size();
  }

  bool has(u32 vertex) const { return degrees_[vertex] != kGone; }

 private:
  static constexpr u32 kGone = kNone;

  PlainGraph graph_;
  std::vector<u32> degrees_;  // per vertex: its neighbours that are left
  std::vector<u32> left_, going_;
};

}  // namespace

Shard cores_of(const Shard& shard, u32 min_degree, const Pacer& pacer) {
  Shard result = shard;
  CorePeeler peeler;
  u32 kept = 0;
  for (size_t graph = 0; graph < shard.size(); ++graph) {
    pacer.check();
    peeler.load(shard, graph);
    peeler.peel(min_degree);
    for (u32 edge = shard.edge_starts[graph]; edge < shard.edge_starts[graph + 1]; ++edge) {
      if (!peeler.has(shard.sources[edge]) || !peeler.has(shard.targets[edge])) continue;
      result.sources[kept] = shard.sources[edge];
      result.targets[kept] = shard.targets[edge];
      result.edge_triples[kept++] = shard.edge_triples[edge];
    }
    result.edge_starts[graph + 1] = kept;
  }
  for (auto* column : {&result.sources, &result.targets, &result.edge_triples})
    column->resize(kept);
  return result;
}

// If a graph has no core above k, its vertices have an order in which each has at most k earlier
// neighbours. So has each of its subgraphs.
u32 most_dense_vertices(const Shard& shard, Bounds bounds, const Pacer& pacer) {
  CorePeeler peeler;
  u32 highest_core = 0, largest = 0;
  for (size_t graph = 0; graph < shard.size(); ++graph) {
    pacer.check();
    largest = std::max(largest, shard.vertex_count(graph));
    peeler.load(shard, graph);
    while (peeler.peel(highest_core + 1)) ++highest_core;
  }
  u32 vertices = 1;
  for (u64 links = 0; vertices < largest; ++vertices) {
    if (!bounds.is_dense(links += std::min(vertices, highest_core), vertices + 1)) break;
  }
  return vertices;
}

}  // namespace oofsg
