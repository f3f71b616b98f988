#include "shard/shortest_rings.h"

#include <algorithm>

#include "base/cuts.h"

namespace oofsg {
namespace {

class ShortestRings {
 public:
  explicit ShortestRings(const StopFlag* stop) : pacer_(stop) {}

  std::vector<u32> sizes_in(const PlainGraph& graph) {
    const std::vector<u8>& on_cycle = cuts_.sturdy_links(graph, 2, true);
    steps_.assign(graph.size(), kNone);
    std::vector<u32> sizes;
    for (u32 link = 0; link < graph.links.size(); ++link) {
      if (!on_cycle[link]) continue;
      u32 size = detour(graph, on_cycle, link) + 1;
      auto place = std::lower_bound(sizes.begin(), sizes.end(), size);
      if (place == sizes.end() || *place != size) sizes.insert(place, size);
    }
    return sizes;
  }

 private:
  // The length of the shortest other path between the ends of a link that is on a cycle.
  u32 detour(const PlainGraph& graph, const std::vector<u8>& on_cycle, u32 avoided) {
    u32 start = graph.links[avoided].a, goal = graph.links[avoided].b;
    steps_[start] = 0;
    queue_.assign(1, start);
    for (size_t next = 0; next < queue_.size() && steps_[goal] == kNone; ++next) {
      pacer_.check();
      u32 vertex = queue_[next];
      for (auto [other, link] : graph[vertex]) {
        if (link == avoided || !on_cycle[link] || steps_[other] != kNone) continue;
        steps_[other] = steps_[vertex] + 1;
        queue_.push_back(other);
      }
    }
    u32 length = steps_[goal];
    for (u32 vertex : queue_) steps_[vertex] = kNone;
    return length;
  }

  Pacer pacer_;
  Cuts cuts_;
  std::vector<u32> steps_, queue_;
};

}  // namespace

std::vector<std::vector<u32>> shortest_rings(const Shard& shard, const StopFlag* stop) {
  std::vector<std::vector<u32>> sizes;
  ShortestRings rings(stop);
  PlainGraph graph;
  for (size_t at = 0; at < shard.size(); ++at) {
    shard.load_plain(at, graph);
    sizes.push_back(rings.sizes_in(graph));
  }
  return sizes;
}

std::vector<std::string> other_labels_on_cycles(const Shard& shard,
                                                const std::vector<std::string>& usual) {
  std::vector<u8> sought(shard.labels.size());
  for (size_t label = 0; label < sought.size(); ++label)
    sought[label] = std::find(usual.begin(), usual.end(), shard.labels[label]) == usual.end();
  std::vector<std::string> found;
  PlainGraph plain;
  Cuts cuts;
  for (size_t graph = 0; graph < shard.size(); ++graph) {
    u32 first = shard.edge_starts[graph], last = shard.edge_starts[graph + 1], edge = first;
    while (edge < last && !sought[shard.edge_label(edge)]) ++edge;
    if (edge == last) continue;
    shard.load_plain(graph, plain);
    const std::vector<u8>& on_cycle = cuts.sturdy_links(plain, 2, true);
    for (; edge < last; ++edge) {
      u32 link = plain.link_of[edge - first], label = shard.edge_label(edge);
      if (link == kNone || !on_cycle[link] || !sought[label]) continue;
      found.emplace_back(shard.labels[label]);
      sought[label] = 0;
    }
  }
  return found;
}

}  // namespace oofsg
