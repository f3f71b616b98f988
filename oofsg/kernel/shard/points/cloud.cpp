#include "shard/points/cloud.h"

#include <tuple>

namespace oofsg {

void Cloud::add(const Shard& shard, u32 graph, const std::vector<u32>& labels,
                const Windows& windows, std::vector<u32>& origins) {
  u32 first = shard.vertex_starts[graph];
  std::vector<u32> kept;
  for (u32 vertex = first; vertex < shard.vertex_starts[graph + 1]; ++vertex) {
    if (labels[shard.vertex_labels[vertex]] != kNone) kept.push_back(vertex);
  }
  auto along = [&](int axis) {
    return [&shard, axis](u32 a, u32 b) {
      return std::tie(shard.conformers[a], shard.place(a)[axis], a) <
             std::tie(shard.conformers[b], shard.place(b)[axis], b);
    };
  };
  std::sort(kept.begin(), kept.end(), along(0));
  for (auto next = kept.begin(); next != kept.end();) {
    u32 conformer = shard.conformers[*next];
    double left = shard.place(*next)[0];
    auto end = std::find_if(next, kept.end(), [&](u32 vertex) {
      return shard.conformers[vertex] != conformer || shard.place(vertex)[0] - left > windows.reach;
    });
    std::sort(next, end, along(1));
    for (u32 slab = slab_starts_.size() - 1; next != end; ++next) {
      const double* place = shard.place(*next);
      points.push_back({place[0], place[1], place[2], labels[shard.vertex_labels[*next]], slab});
      origins.push_back(*next - first);
    }
    bool ends_conformer = end == kept.end() || shard.conformers[*end] != conformer;
    slab_starts_.resize(slab_starts_.size() + 1 + ends_conformer, points.size());
  }
}

}  // namespace oofsg
