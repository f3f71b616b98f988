// A shard's graphs in the layout that the depth-first search of explorer.h reads. Each graph is one
// short run of 32-bit words, so that the few graphs of a rare pattern stay in the processor's
// cache, and can be copied out of their shard.
//
// Stored form: the arrays `words`, `starts`, `roots` and `label_starts`.
#pragma once

#include "tile/tiles.h"

namespace oofsg {

// An exit is an arc that leaves an instance, or that joins two of its vertices and is not one of
// its edges. It is one word: a slot, which stands for a step, above the vertex that it reaches.
// Twins have consecutive numbers, and the lowest bit is set for all but the first of them.
// In a graph, the slot of an arc is the place of its type among the types of its source's label.
constexpr u32 kSlotShift = 16, kEndMask = 0xFFFF;

inline u32 slot_of_exit(u32 exit) { return exit >> kSlotShift; }
inline u32 vertex_of_exit(u32 exit) { return (exit & kEndMask) >> 1; }

// The first word has the graph's index in its shard above its number of vertices. Then come 16-bit
// offsets of each vertex's arcs and of their end, and then the arcs, sorted.
struct FlatGraph {
  static constexpr u32 kVertexBits = 12;
  // An instance has a bit for each vertex of the largest graph, so much larger ones would not pay.
  static constexpr u32 kMostVertices = 1024, kMostWords = 0xFFFF;

  const u32* words;

  u32 index() const { return words[0] >> kVertexBits; }
  u32 vertices() const { return words[0] & ((1 << kVertexBits) - 1); }
  u32 size() const { return offset(vertices()); }
  u32 offset(u32 vertex) const {
    u16 found;
    std::memcpy(&found, reinterpret_cast<const char*>(words + 1) + 2 * size_t{vertex}, 2);
    return found;
  }

  // Asks the cache for the offsets, and for about where a molecule has the arcs that an exit
  // reaches.
  void fetch(u32 exit) const {
    __builtin_prefetch(words);
    __builtin_prefetch(words + 12 + (exit & kEndMask));
  }
};

// Each pattern has a counter for every type of a label, so more would not pay.
constexpr u32 kMostTypesOfALabel = 1000;
// A vector may read this many words past the last one that it needs.
constexpr u32 kExitSlack = 16;

u32 most_types_of_a_label(const Alphabet& alphabet);

struct FlatGraphs {
  // Throws Overflow if a graph is too large, or a label has too many types.
  explicit FlatGraphs(const Tiles& tiles);
  FlatGraphs(const Alphabet& alphabet, std::string_view data);
  // About a share of the graphs, spread evenly but with no period.
  FlatGraphs(const FlatGraphs& all, double share);
  std::string save() const;
  size_t bytes() const;

  u32 size() const { return starts.size(); }
  FlatGraph operator[](u32 index) const { return {words.data() + starts[index]}; }

  const Alphabet& alphabet;
  std::vector<u32> words;
  std::vector<u32> starts;  // per graph
  // The vertices that are no later twin, by label. Each has its graph's index above its number.
  std::vector<u32> roots;
  std::vector<u32> label_starts;  // per label, and one past the last
  u32 most_vertices = 0;
};

}  // namespace oofsg
