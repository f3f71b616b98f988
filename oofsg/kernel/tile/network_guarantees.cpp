#include "tile/network_guarantees.h"

#include "tile/structure.h"

namespace oofsg {

void note_guarantees(Network& network, size_t memory) {
  constexpr size_t kBytesPerVertex = sizeof(u64) + 80, kBytesPerArc = sizeof(Arc) + 3;
  if (network.cache_bytes || network.arc_count == 0 || network.arc_count >= kNone ||
      kBytesPerVertex * network.vertices + kBytesPerArc * network.arc_count > memory) {
    return;
  }
  std::vector<u32> starts(network.starts.begin(), network.starts.end());
  GraphView graph{starts.data(), network.arcs.data()};
  std::vector<u8> guarantees = find_bridges(graph, network.vertices);

  UnionFind components(network.vertices);
  for (u32 vertex = 0; vertex < network.vertices; ++vertex) {
    for (Arc arc : graph[vertex]) components.unite(vertex, arc.target);
  }
  std::vector<std::pair<u64, u32>> by_label;  // A vertex follows its component and label.
  for (u32 vertex = 0; vertex < network.vertices; ++vertex) {
    if (graph[vertex].size() == 0) continue;
    u32 label = network.alphabet.types[graph[vertex][0].type].source;
    by_label.emplace_back(u64{components.find(vertex)} << 32 | label, vertex);
  }
  std::sort(by_label.begin(), by_label.end());
  std::vector<u8> is_unique(network.vertices, true);
  for (size_t at = 1; at < by_label.size(); ++at) {
    if (by_label[at].first == by_label[at - 1].first)
      is_unique[by_label[at].second] = is_unique[by_label[at - 1].second] = false;
  }
  for (size_t arc = 0; arc < guarantees.size(); ++arc)
    guarantees[arc] = guarantees[arc] << kBridge | is_unique[network.arcs[arc].target]
                                                       << kUniqueEnd;
  network.guarantees = std::move(guarantees);
}

}  // namespace oofsg
