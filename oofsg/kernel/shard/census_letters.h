// About how many letters the keys of a census would have, found without spelling one. The key of an
// edge spells three labels, so a small shard with long labels can have a census of gigabytes.
#pragma once

#include <algorithm>

#include "shard/vertex_block.h"

namespace oofsg {

inline u64 census_letters(const Shard& shard) {
  u64 letters = shard.labels.letters.size();
  for (u32 label : shard.triples) letters += shard.labels[label].size();
  return letters;
}

// Up to `enough`, each arc is taken for a key of its own, which spares telling them apart.
inline u64 census_letters(const VertexBlock& block, u64 enough) {
  auto of_key = [&](u64 key) {
    VertexBlock::Link link = block.link(u32(key));
    return block.labels[key >> 32].size() + block.labels[link.edge_label].size() +
           block.labels[link.target_label].size();
  };
  auto for_each_key = [&](auto take) {
    for (u32 vertex = 0; vertex < block.size(); ++vertex) {
      for (u32 arc = block.arc_starts[vertex]; arc < block.arc_starts[vertex + 1]; ++arc) {
        take(u64{block.vertex_labels[vertex]} << 32 | block.arc_links[arc]);
      }
    }
  };
  u64 letters = block.labels.letters.size();
  for_each_key([&](u64 key) { letters += of_key(key); });
  if (letters <= enough) return letters;
  std::vector<u64> keys;
  keys.reserve(block.targets.size());
  for_each_key([&](u64 key) { keys.push_back(key); });
  std::sort(keys.begin(), keys.end());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  letters = block.labels.letters.size();
  for (u64 key : keys) letters += of_key(key);
  return letters;
}

}  // namespace oofsg
