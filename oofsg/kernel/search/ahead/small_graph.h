// A graph whose edges are numbered, so that any part of it is a BitSet. It has only the frequent
// edges of an input graph, and only their ends.
//
// Stored form of a list of them: for each, the array of its edges.
#pragma once

#include <optional>

#include "search/ahead/bit_set.h"
#include "tile/tiles.h"

namespace oofsg::ahead {

class SmallGraph {
 public:
  SmallGraph() = default;
  SmallGraph(std::vector<Step> edges, const Alphabet& alphabet);

  // Becomes a part of another graph, with its numbers for vertices and edges. `edges` stays empty.
  void become_part_of(const SmallGraph& whole, const BitSet& kept);

  u32 size() const { return lists_.size(); }
  Arcs operator[](u32 vertex) const { return lists_[vertex]; }
  // The arc must be one of those that `[]` gave, and no copy.
  u32 edge_of(const Arc& arc) const { return edge_of_[&arc - lists_.arcs.data()]; }
  // The edge that this arc from `vertex` stands for, or kNone.
  u32 find(u32 vertex, Arc wanted) const;

  BitSet all_edges() const { return BitSet::up_to(edges.size()); }
  BitSet ends_of(const BitSet& some) const;
  // Those of some edges that share an end with one of the others.
  BitSet touching(BitSet some, const BitSet& others) const;
  // Those of some edges that are connected to a vertex.
  BitSet component(const BitSet& some, u32 vertex) const;
  std::vector<BitSet> components(BitSet some) const;
  PatternGraph as_pattern(const BitSet& some, const Alphabet& alphabet) const;

  size_t bytes() const { return sizeof *this + 4 * size() + 32 * edges.size(); }

  std::vector<Step> edges;

 private:
  Adjacency lists_;
  std::vector<u32> edge_of_;  // per arc
};

// The stored form of the graphs that have an edge. Nothing if one is too large for a BitSet.
std::optional<std::string> small_graphs(const Tiles& tiles);

void read_small_graphs(std::string_view data, const Alphabet& alphabet,
                       std::vector<SmallGraph>& graphs);

}  // namespace oofsg::ahead
