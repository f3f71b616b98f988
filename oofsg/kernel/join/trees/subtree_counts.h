// Counts the whole subtrees of a shard, in two passes over all shards. The first knows a subtree
// only by a hash, which takes the same room however large it is. The second spells out those whose
// hash is frequent, and counts them by their codes. So two subtrees with one hash cost only time.
#pragma once

#include "pattern/closed/descent.h"
#include "tile/tiles.h"

namespace oofsg {

struct WholeQuestion {
  SizeLimits limits;
  bool counts_graphs;  // else occurrences
  u32 part, parts;     // only the subtrees whose hash falls in this part are counted
  u64 hash_mask;       // Tests leave few bits of the hash, to make subtrees collide.
};

// Those rows of a census whose label or edge occurs at least so often, in however few graphs.
std::string rows_occurring(std::string_view rows, u64 least);

// Rows of a census, whose keys are hashes.
std::string count_subtree_hashes(const Tiles& tiles, WholeQuestion question);

// The hashes in such rows, as a sorted array.
std::string sorted_hashes(std::string_view rows);

struct SpelledSubtrees {
  std::vector<Keyed> keys;     // Each tile has its own, so a key may be there several times.
  u64 next = 0;                // where to go on; 0 at the end
  bool has_too_large = false;  // whether one with a frequent hash has more than kMaxEdges
};

// The subtrees that have one of these hashes, from a place on, and about `most_bytes` of them.
SpelledSubtrees spell_subtrees(const Tiles& tiles, WholeQuestion question, std::string_view hashes,
                               Form form, u64 place, size_t most_bytes, const Pacer& pacer);

}  // namespace oofsg
