// Facts about an input graph that let counting skip work: its twins, bridges and unique vertices.
// All are exact, and are of the graph without its rare edges.
#pragma once

#include "base/union_find.h"
#include "tile/tiles.h"

namespace oofsg {

// Two vertices are twins if swapping them maps the graph onto itself. Every embedding then has an
// equivalent that uses twins in their order, so a hub's leaves or a clique yield one instance.
class TwinFinder {
 public:
  // Fills `tile.earlier_twin` for the graph in slots [first, last). `sources` is per arc.
  void find(Tile& tile, const u32* labels, const u32* sources, u32 first, u32 last);

 private:
  struct Vertex {
    u64 hash, weight;
    u64 between;  // the weights of the arcs to it from `seen_from`
    u32 seen_from;
    u32 neighbour;  // the last earlier one whose hash makes it a twin
  };

  bool swappable(const Tile& tile, u32 a, u32 b);

  std::vector<Vertex> vertices_;
  std::vector<u32> slots_;
  std::vector<u64> near_a_, near_b_;
};

// Per arc: whether removing its edge would disconnect its ends.
std::vector<u8> find_bridges(GraphView graph, u32 vertices);

// Per arc: a bit for each Guarantee that it gives.
std::vector<u8> find_guarantees(const Tile& tile, const Alphabet& alphabet);

// Whether the slots [first, last) have no cycle, loop or parallel edge.
bool is_forest(const Tile& tile, u32 first, u32 last);

// Splits labels as far as edges tell their vertices apart. Two types go together if some vertex has
// both, so all types of a vertex are in one set, and every embedding keeps that set.
class LabelRefiner {
 public:
  explicit LabelRefiner(const Alphabet& alphabet) : sets_(alphabet.edge_types()) {}
  void add(const Tiles& tiles);
  void add(std::string_view saved);
  std::string save();  // an array: for each type, the smallest of its set

 private:
  UnionFind sets_;
};

}  // namespace oofsg
