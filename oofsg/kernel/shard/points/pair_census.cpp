#include "shard/points/pair_census.h"

#include <numeric>

#include "shard/points/cloud.h"
#include "shard/points/window_counts.h"

namespace oofsg {
namespace {

std::vector<u8> frequent_labels_of(const Shard& shard, std::string_view rows) {
  Dictionary frequent;
  for (Reader in(rows); !in.done();) {
    std::string_view key = CensusRow::read(in).key;
    if (key[0] == kVertexTag) frequent.add(key.substr(1));
  }
  std::vector<u8> mask;
  for (size_t label = 0; label < shard.labels.size(); ++label) {
    mask.push_back(frequent.find(shard.labels[label]) != kNone);
  }
  return mask;
}

}  // namespace

std::string take_pair_census(const Shard& shard, Mask mask, const Windows& windows,
                             std::string_view frequent, u32 part, u32 parts, size_t room,
                             const Pacer& pacer) {
  constexpr size_t kBytesPerKey = 64;  // besides its letters
  require(mask.empty() || mask.size() == shard.size(), "a mask does not fit its shard");
  require(part < parts, "no such part");
  require(shard.labels.size() < 1 << WindowCounts::kNumberBits, "a shard has too many labels");
  if (!shard.has_points()) return {};
  std::vector<u8> is_frequent = frequent_labels_of(shard, frequent);
  std::vector<u32> labels(shard.labels.size()), hashes, origins;
  std::iota(labels.begin(), labels.end(), 0);
  for (u32 label : labels) hashes.push_back(hash_text(shard.labels[label]));

  // Windows are counted between rare labels too, so that their order is the same at any support.
  WindowCounts pairs, of_windows;
  size_t bytes = 0;
  for (u32 graph = 0; graph < shard.size(); ++graph) {
    if (!included(mask, graph)) continue;
    Cloud cloud;
    origins.clear();
    cloud.add(shard, graph, labels, windows, origins);
    for (u32 at = 0; at < cloud.points.size(); ++at) {
      pacer.check();
      u32 own = cloud.points[at].label;
      cloud.for_each_near(at, own, windows, [&](u32 near, u32 bin) {
        u32 other = cloud.points[near].label;
        if (other == own && near < at) return;
        if (part == 0) of_windows.see(0, 0, bin, graph);
        if (!is_frequent[own] || !is_frequent[other]) return;
        if (parts > 1 && static_cast<u32>(mix(hashes[own] + hashes[other])) % parts != part) return;
        size_t before = pairs.counters().size();
        pairs.see(own, other, bin, graph);
        bytes += (pairs.counters().size() - before) *
                 (kBytesPerKey + shard.labels[own].size() + shard.labels[other].size());
      });
      if (bytes > room) throw Overflow();
    }
  }

  Writer rows;
  auto write = [&](const WindowCounts::Counter& counter, const std::string& key) {
    CensusRow{counter.graphs, counter.rows, key}.write(rows);
  };
  for (const auto& counter : of_windows.counters()) {
    write(counter, kEdgeLabelTag + std::string(windows.name(counter.window())));
  }
  for (const auto& counter : pairs.counters()) {
    std::string_view source = shard.labels[counter.from()], target = shard.labels[counter.label()];
    if (target < source) std::swap(source, target);
    write(counter, edge_key(false, source, windows.name(counter.window()), target));
  }
  return std::move(rows.data);
}

}  // namespace oofsg
