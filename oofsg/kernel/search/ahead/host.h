// The host is the graph whose connected sets of edges a look-ahead searches. This file has the
// facts that follow from the host's shape alone and narrow that search: its bridges, its rings, and
// which of its hanging trees fit into others.
#pragma once

#include "base/rings.h"
#include "search/ahead/small_graph.h"

namespace oofsg::ahead {

// Of two trees that hang from one vertex, one may fit into the other, as a valine's two methyl
// groups do. A pattern that uses only the lesser tree also lies in the greater, so the search may
// demand the greater wherever it takes the lesser. This gives, for the first edge of each lesser
// tree, that of the greater, and kNone for the other edges.
std::vector<u32> prerequisites(const SmallGraph& host);

// An edge near the middle of a connected set.
u32 central_edge(const SmallGraph& host, const BitSet& edges);

// The first edge of a shortest way through `edges` from one of the `starts` to the edge `goal`.
u32 first_edge_towards(const SmallGraph& host, const BitSet& edges, const BitSet& starts, u32 goal);

// The bridges of a set of edges, as seen from a root.
class Bridges {
 public:
  struct Bridge {
    u32 edge, near_end;
    u32 behind;  // the edges that the root loses with it, itself included
    bool leads_to_goal;
  };

  // `goal` is an edge, or kNone.
  void find(const SmallGraph& host, const BitSet& edges, u32 root, u32 goal);

  BitSet connected;            // the edges that the root reaches
  std::vector<Bridge> listed;  // each comes after those that lie behind it

 private:
  u32 visit(u32 vertex, u32 entry);

  const SmallGraph* host_ = nullptr;
  const BitSet* edges_ = nullptr;
  std::vector<u32> entered_;
  u32 clock_ = 0, goal_ = kNone, counted_ = 0;
};

// Under --rings, a pattern has a ring bond only together with a whole ring through it.
class WholeRings {
 public:
  WholeRings(const Alphabet& alphabet, RingSizes sizes) : alphabet_(alphabet), finder_(sizes) {}

  BitSet ring_bonds(const SmallGraph& host) const;
  // The edges, less those of the `bonds` that lie on no ring among them.
  BitSet trimmed(const SmallGraph& host, BitSet edges, const BitSet& bonds);

 private:
  const Alphabet& alphabet_;
  RingFinder finder_;
  PlainGraph plain_;
};

}  // namespace oofsg::ahead
