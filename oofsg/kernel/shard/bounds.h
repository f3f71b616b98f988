// Bounds on a pattern's degrees, diameter and density, as in Zhu et al.'s gPrune, and what they say
// of a shard. All four are about the simple undirected graph, in which parallel edges are one link
// and a loop is none. A single vertex has no pair that could lack a link, so it is dense.
#pragma once

#include "base/pacer.h"
#include "shard/shard.h"

namespace oofsg {

struct Bounds {
  u32 min_degree = 0, max_degree = kNone, max_diameter = kNone;
  u64 density = 0, density_of = 1;  // the least share of pairs that are linked, as a fraction
  u32 max_edges = kNone;            // the run's limit, which tells how many links can still come

  explicit operator bool() const {
    return min_degree || max_degree != kNone || max_diameter != kNone || density;
  }
  bool is_dense(u64 links, u64 vertices) const {
    using Wide = unsigned __int128;
    return Wide{links} * density_of >= Wide{vertices * (vertices - 1) / 2} * density;
  }
};

// Without the edges of vertices that no subgraph of this least degree can use. What is left of each
// graph is known as its k-core.
Shard cores_of(const Shard& shard, u32 min_degree, const Pacer& pacer);

// A number of vertices that no dense subgraph of the shard exceeds.
u32 most_dense_vertices(const Shard& shard, Bounds bounds, const Pacer& pacer);

}  // namespace oofsg
