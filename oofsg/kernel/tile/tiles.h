// Tiles are a shard's graphs laid out for counting in one run, and correspond to the paper's
// SingleEdge rows. They leave out repeated edges and, for most kinds of pattern, rare ones. Each
// vertex has a slot, which is its index in the arrays of its tile. The slots of a graph are
// adjacent and in the input's order, and no arc leads from one graph to another.
#pragma once

#include "base/pacer.h"
#include "pattern/adjacency.h"
#include "pattern/kind.h"
#include "shard/points/cloud.h"
#include "tile/forest.h"

namespace oofsg {

// The commonest types of each label get a table of neighbour bit sets. Molecules have fewer, and
// each table takes up to 256 kB in every thread.
constexpr u32 kTabledTypes = 32;

struct LabelEnd {
  u32 label, end;
};

// Graphs of similar size, few enough that their tables stay in the processor's cache.
struct Tile {
  u32 width;        // 32, 64 or 128: each graph takes this many vertex slots. 0: no bit sets
  u32 first_graph;  // graphs in the tiles before this one

  Cloud cloud;  // for geometric patterns, in place of arcs

  std::vector<u32> graphs;          // per graph: its index in the shard
  std::vector<u32> graph_of;        // per slot, where `width` is 0
  std::vector<u32> arc_starts{0};   // per slot, and one past the last
  std::vector<Arc> arcs;            // by (type, target), or (target, type), as the ArcOrder says
  std::vector<u32> earlier_twin;    // per slot: the vertex that must be used first, or kNone
  std::vector<u32> origin;          // per slot, on request: the vertex's place in its input graph
  std::vector<u8> guarantees;       // per arc, on request: a bit for each Guarantee that it gives
  std::vector<u32> roots;           // the vertices that have no earlier twin, by label
  std::vector<LabelEnd> root_ends;  // per label present
  Forest forest;                    // for rooted trees, in place of arcs
  NumberLists label_sets;           // under a taxonomy, where a vertex has several labels
  std::vector<u32> label_set_of;    // then per slot

  // The bit sets, as tables of one word a slot: these two, then the neighbours by each type's rank.
  static constexpr u32 kWaiting = 0;   // per graph: the vertices that have an earlier twin
  static constexpr u32 kNextTwin = 1;  // per slot
  static constexpr u32 kFirstOfNeighbours = 2;
  std::vector<u32> marks;        // each bit that is set: 128 times its word, plus its place there
  std::vector<u32> mark_starts;  // per table, and one past the last
  u64 leads_to_twins = 0;  // a bit for each type, modulo 64, of an arc to a vertex that is a twin

  u32 slots() const { return arc_starts.size() - 1; }
  u32 graph(u32 vertex) const { return width ? vertex >> __builtin_ctz(width) : graph_of[vertex]; }
  const Arc* begin(u32 vertex) const { return arcs.data() + arc_starts[vertex]; }
  const Arc* end(u32 vertex) const { return arcs.data() + arc_starts[vertex + 1]; }
  GraphView view() const { return {arc_starts.data(), arcs.data()}; }
  std::pair<const u32*, const u32*> roots_of(u32 label) const;
  std::pair<u32, u32> slots_of(u32 graph) const;
};

struct TileOptions {
  bool blanket;  // note the guarantees of arcs
  bool twins;    // find them; without them, keep origins, so that embeddings can be listed
  Pacer pacer;   // valid only while the tiles are being made
};

struct Tiles {
  Tiles(const Shard& shard, Mask mask, const Alphabet& alphabet, TileOptions options);
  size_t bytes() const;

  const Alphabet& alphabet;
  TileOptions options;
  std::vector<Tile> tiles;
};

enum class ArcOrder {
  kByType,    // a vertex's arcs are sorted by type, and small graphs get bit sets
  kByTarget,  // they are sorted by the vertex that they reach
};

// For a kind whose graphs are laid out as arcs.
void tile_graphs(const Shard& shard, Mask mask, ArcOrder order, Tiles& tiles);

}  // namespace oofsg
