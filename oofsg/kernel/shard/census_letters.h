// Estimates how many bytes the keys of a census would take, without building any key, so that the
// caller can divide the census into parts that fit in memory. The size of a shard is no guide to
// that. The key of an edge spells three labels, so a small shard with long labels can have a census
// of gigabytes.
#pragma once

#include <algorithm>

#include "shard/vertex_block.h"

namespace oofsg {

// Under a taxonomy keys outnumber edges, so the counts that go with each key matter too.
constexpr u64 kLettersOfAGeneralKey = 16;

inline u64 census_letters(const Shard& shard) {
  u64 letters = shard.labels.letters.size();
  for (size_t first = 0; first + 2 < shard.triples.size(); first += 3) {
    u64 own = 0, keys = 1;
    for (size_t at = first; at < first + 3; ++at) {
      own += shard.labels[shard.triples[at]].size();
      keys *= ways_to_match(shard.ancestry, shard.triples[at]);
    }
    letters += own * keys + (keys - 1) * kLettersOfAGeneralKey;
  }
  return letters;
}

// Up to `enough`, each arc is taken for a key of its own, which spares telling them apart.
inline u64 census_letters(const VertexBlock& block, u64 enough) {
  auto of_key = [&](u64 key) {
    VertexBlock::Link link = block.link(u32(key));
    u64 own = 0, keys = 1;
    for (u32 label : {u32(key >> 32), link.edge_label, link.target_label}) {
      own += block.labels[label].size();
      keys *= ways_to_match(block.ancestry, label);
    }
    return own * keys + (keys - 1) * kLettersOfAGeneralKey;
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
