// The inner loops of the ExitStack, which run once for each instance or for each of its exits.
// These are the portable versions, and `exit_vectors.h` has them for AVX2 and AVX-512. Any version
// may touch up to kExitSlack words past the end of an array, so callers must leave that room.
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

// What the exits of a new row are made of.
struct RowParts {
  const u32* exits;  // of the parent's row
  const u32* arcs;   // of the new vertex
  const u32* used;   // the set of the parent's vertices
  u32 exit_count, arc_count;
  u32 taken;   // the exit that becomes an edge
  u32 number;  // of the graph
};

// The loops take at most so many exits and arcs together, and of those at most half arcs.
constexpr u32 kExitsAtOnce = 16;

inline bool fit_at_once(const RowParts& parts) {
  return std::max(parts.exit_count, parts.arc_count) + parts.arc_count <= kExitsAtOnce;
}

struct PortableExitLoops {
  static constexpr u32 kMostVertices = FlatGraph::kMostVertices;

  // Copies the exits for later steps, and the arcs that reach no used vertex. Returns how many.
  static u32 write_exits(const RowParts& parts, Inheritance by, u32* out) {
    const RowParts own = parts;  // No write can change a copy.
    size_t kept = 0;
    for (size_t at = 0; at < own.exit_count; ++at) {
      u32 exit = own.exits[at];
      out[kept] = exit - by.least + (u16(exit) == u16(own.taken) ? by.closing : 0);
      kept += (std::int32_t(exit) >= std::int32_t(by.least)) & (exit != own.taken);
    }
    for (size_t at = 0; at < own.arc_count; ++at) {
      u32 arc = own.arcs[at], vertex = vertex_of_exit(arc);
      out[kept] = arc + by.fresh;
      kept += ~own.used[vertex / 32] >> vertex % 32 & 1;
    }
    return kept;
  }

  // Says of kExitsAtOnce exits in which row and graph they are.
  static void note_row(u32* rows, u32 row, u32* graphs, u32 graph) {
    std::fill_n(rows, kExitsAtOnce, row);
    std::fill_n(graphs, kExitsAtOnce, graph);
  }
};

}  // namespace oofsg
