// PairGraph is the interface through which the search by pairs (see pair_search.h) reads a graph.
// It lets the same search run on one graph of a tile and on a whole network.
#pragma once

#include "pattern/adjacency.h"

namespace oofsg {

// A set of vertices is a list of these in rising order. That is as quick as a bit set on a hub or
// in a dense graph, and as small as a list in a large sparse one.
struct VertexWord {
  u32 index;  // its vertices are 64 times this and the next 63
  u64 bits;
};

// The builtin is a call into a library unless the build is for newer processors only.
inline u32 count_bits(u64 bits) {
  bits -= bits >> 1 & 0x5555555555555555;
  bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
  return ((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56;
}

class PairGraph {
 public:
  virtual ~PairGraph() = default;
  // The arcs need stay valid only until the next call.
  virtual Arcs arcs(u32 vertex) = 0;
  // Clears vertices that are known to be no image of the position. It need not know any.
  virtual void keep_possible(u32 position, VertexWord* first, VertexWord* last) = 0;
};

}  // namespace oofsg
