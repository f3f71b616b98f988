#include "tile/cloud_tiles.h"

namespace oofsg {
namespace {

// Twins have the same label, are within the cutoff, and are in the same bin from every other point.
void find_twin_points(const Windows& windows, Tile& tile, const Pacer& pacer) {
  const std::vector<Point>& points = tile.cloud.points;
  std::vector<u32> degrees;
  std::vector<std::pair<u32, u32>> near;
  for (u32 slot = 0; slot < points.size(); ++slot) {
    pacer.check();
    near.clear();
    tile.cloud.for_each_near(slot, 0, windows,
                             [&](u32 other, u32 bin) { near.emplace_back(other, bin); });
    degrees.push_back(near.size());
    auto is_twin = [&](std::pair<u32, u32> each) {
      u32 twin = each.first;
      if (twin > slot || points[twin].label != points[slot].label || degrees[twin] != near.size())
        return false;
      return std::all_of(near.begin(), near.end(), [&](std::pair<u32, u32> other) {
        return other.first == twin ||
               windows.bin(points[twin], points[other.first]) == other.second;
      });
    };
    auto latest = std::find_if(near.rbegin(), near.rend(), is_twin);
    if (latest != near.rend()) tile.earlier_twin[slot] = latest->first;
  }
}

void list_root_points(Tile& tile) {
  const std::vector<Point>& points = tile.cloud.points;
  for (u32 slot = 0; slot < points.size(); ++slot) {
    if (tile.earlier_twin[slot] == kNone) tile.roots.push_back(slot);
  }
  std::stable_sort(tile.roots.begin(), tile.roots.end(),
                   [&](u32 a, u32 b) { return points[a].label < points[b].label; });
  for (u32 at = 0; at < tile.roots.size(); ++at) {
    u32 label = points[tile.roots[at]].label;
    if (at == 0 || tile.root_ends.back().label != label) tile.root_ends.push_back({label, 0});
    tile.root_ends.back().end = at + 1;
  }
}

}  // namespace

void tile_clouds(const Shard& shard, Mask mask, const Windows& windows, Tiles& tiles) {
  std::vector<u32> labels;
  for (size_t label = 0; label < shard.labels.size(); ++label) {
    labels.push_back(tiles.alphabet.vertex_labels.find(shard.labels[label]));
  }
  Tile tile{};
  for (u32 graph = 0; graph < shard.size(); ++graph) {
    if (!included(mask, graph)) continue;
    tile.cloud.add(shard, graph, labels, windows, tile.origin);
    tile.graph_of.resize(tile.origin.size(), tile.graphs.size());
    tile.graphs.push_back(graph);
  }
  if (tile.origin.empty()) return;
  tile.cloud.points.shrink_to_fit();
  tile.arc_starts.resize(tile.origin.size() + 1);
  tile.earlier_twin.resize(tile.origin.size(), kNone);
  if (tiles.options.twins) {
    find_twin_points(windows, tile, tiles.options.pacer);
    tile.origin = std::vector<u32>();
  }
  list_root_points(tile);
  tiles.tiles.push_back(std::move(tile));
}

}  // namespace oofsg
