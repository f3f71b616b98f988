// A shard's SingleEdge rows as one run sees them: pruned, without repeats, and laid out for joins.
#pragma once

#include "alphabet.h"

namespace oofsg {

struct Arc {
  u32 target, type;
};

struct LabelEnd {
  u32 label, end;
};

// Graphs of similar size, few enough that their tables stay in the processor's cache.
struct Tile {
  u32 width;        // 32, 64 or 128: each graph takes this many vertex slots. 0: no bit sets
  u32 first_graph;  // graphs in the tiles before this one

  std::vector<u32> graphs;          // per graph: its index in the shard
  std::vector<u32> graph_of;        // per slot, where `width` is 0
  std::vector<u32> arc_starts{0};   // per slot, and one past the last
  std::vector<Arc> arcs;            // by (type, target); in a linear tile by (target, type)
  std::vector<u32> earlier_twin;    // per slot: the vertex that must be used first, or kNone
  std::vector<u32> origin;          // per slot, on request: the vertex's place in its input graph
  std::vector<u8> bridges;          // per arc, on request
  std::vector<u32> roots;           // the vertices that have no earlier twin, by label
  std::vector<LabelEnd> root_ends;  // per label present

  // The bit sets, as tables of one word a slot: these two, then the neighbours in each lane.
  static constexpr u32 kWaiting = 0;   // per graph: the vertices that have an earlier twin
  static constexpr u32 kNextTwin = 1;  // per slot
  static constexpr u32 kOtherLanes = 2;
  std::vector<u32> marks;        // each bit that is set: 128 times its word, plus its place there
  std::vector<u32> mark_starts;  // per table, and one past the last

  u32 slots() const { return arc_starts.size() - 1; }
  u32 graph(u32 vertex) const { return width ? vertex >> __builtin_ctz(width) : graph_of[vertex]; }
  const Arc* begin(u32 vertex) const { return arcs.data() + arc_starts[vertex]; }
  const Arc* end(u32 vertex) const { return arcs.data() + arc_starts[vertex + 1]; }
  std::pair<const u32*, const u32*> roots_of(u32 label) const;
};

struct TileOptions {
  bool bridges;       // for blanket pruning
  bool every_vertex;  // for listing embeddings: keep origins, and treat no vertices as twins
};

struct Tiles {
  Tiles(const Shard& shard, Mask mask, const Alphabet& alphabet, TileOptions options);
  size_t bytes() const;

  const Alphabet& alphabet;
  TileOptions options;
  std::vector<Tile> tiles;
};

}  // namespace oofsg
