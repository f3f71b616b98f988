// The loops that run once for each instance of a subtree, or for each of its exits, in a portable
// form. `exit_vectors.h` has them for AVX2 and AVX-512. All may touch kExitSlack words too many.
#pragma once

#include "subtrees/flat_graphs.h"

namespace oofsg {

// The exits of some rows, as three columns.
struct Exits {
  u32* words;   // Those of a row are in the order of their steps, and then of their vertices.
  u32* rows;    // Each belongs to this row,
  u32* graphs;  // and to the graph of this number.
};

// Exits that are each to become a row of a child, as two columns.
struct Picks {
  u32* words;
  u32* rows;
};

// How the exits of a parent become those of one child.
struct Inheritance {
  u32 least;    // The exits below this are for earlier steps. The others move down by as much.
  u32 closing;  // An exit gains this if it reaches the new vertex.
  u32 fresh;    // An arc of the new vertex gains this.
};

constexpr u32 kDropped = ~kEndMask;  // the slot of an exit that no child needs; it is negative

// A twin waits as long as the one before it is free, which is then the exit before.
inline bool must_wait(Exits exits, size_t at) {
  return exits.words[at] & 1 && (exits.words[at - 1] | 1) + 2 == exits.words[at] &&
         exits.rows[at - 1] == exits.rows[at];
}

struct PortableExitLoops {
  static constexpr u32 kMostVertices = FlatGraph::kMostVertices;
  static constexpr u32 kLanes = 16;  // `inherit` and `add_free` take at most so many at once.

  // Copies all but the exit that was `taken`, and returns how many.
  static u32 inherit(const u32* exits, u32 count, u32 taken, Inheritance by, u32* out) {
    u32 kept = 0;
    for (u32 at = 0; at < count; ++at) {
      u32 exit = exits[at];
      out[kept] = exit - by.least + (u16(exit) == u16(taken) ? by.closing : 0);
      kept += (std::int32_t(exit) >= std::int32_t(by.least)) & (exit != taken);
    }
    return kept;
  }

  // Copies the arcs that reach no vertex of `used`, and returns how many.
  static u32 add_free(const u32* arcs, u32 count, const u32* used, u32 fresh, u32* out) {
    u32 kept = 0;
    for (u32 at = 0; at < count; ++at) {
      u32 vertex = vertex_of_exit(arcs[at]);
      out[kept] = arcs[at] + fresh;
      kept += ~used[vertex / 32] >> vertex % 32 & 1;
    }
    return kept;
  }
};

}  // namespace oofsg
