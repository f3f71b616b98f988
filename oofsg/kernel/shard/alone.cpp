#include "shard/alone.h"

#include <algorithm>
#include <tuple>

namespace oofsg {

Shard edges_alone(const Shard& shard, Direction direction) {
  Shard result = shard;
  u32 labels = shard.labels.size(), triples = shard.triples.size() / 3, kept = 0;
  result.labels = {};
  for (std::string end : {std::string(), std::string(1, kLoopedMark)}) {
    for (u32 label = 0; label < labels; ++label)
      result.labels.push_back(kAloneMark + std::string(shard.labels[label]) + end);
  }
  for (u32 at = 0; at < 3 * triples; ++at)
    result.triples.push_back(shard.triples[at] + (at % 3 != 1) * labels);

  struct Edge {
    u32 a, b, kind, place;
  };
  std::vector<Edge> edges;
  for (size_t graph = 0; graph < shard.size(); ++graph) {
    u32* own_labels = result.vertex_labels.data() + shard.vertex_starts[graph];
    edges.clear();
    for (u32 edge = shard.edge_starts[graph]; edge < shard.edge_starts[graph + 1]; ++edge) {
      auto [a, b] = std::minmax(shard.sources[edge], shard.targets[edge]);
      bool falls = direction == Direction::kGiven && a != shard.sources[edge];
      edges.push_back({a, b, 2 * shard.edge_label(edge) + falls, edge});
      if (a == b && own_labels[a] < labels) own_labels[a] += labels;
    }
    std::sort(edges.begin(), edges.end(), [](Edge x, Edge y) {
      return std::tie(x.a, x.b, x.kind) < std::tie(y.a, y.b, y.kind);
    });
    for (auto first = edges.begin(), last = first; first != edges.end(); first = last) {
      auto [a, b, kind, place] = *first;
      while (last != edges.end() && last->a == a && last->b == b) ++last;
      if (last[-1].kind != kind || (a != b && std::max(own_labels[a], own_labels[b]) >= labels))
        continue;
      result.sources[kept] = shard.sources[place];
      result.targets[kept] = shard.targets[place];
      result.edge_triples[kept++] = shard.edge_triples[place] + (a == b) * triples;
    }
    result.edge_starts[graph + 1] = kept;
  }
  for (auto* column : {&result.sources, &result.targets, &result.edge_triples})
    column->resize(kept);
  return result;
}

std::string without_alone_marks(std::string_view key) {
  std::string plain;
  for (char letter : key) {
    if (letter != kAloneMark && (letter != kLoopedMark || key[0] == kVertexTag)) plain += letter;
  }
  return plain;
}

}  // namespace oofsg
