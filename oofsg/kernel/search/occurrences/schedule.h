// How the occurrences of one connected pattern are counted without a list of them.
//
// The positions fall into a connected core, which is placed by backtracking, and a tail with no
// edge inside it, which is only counted. Positions that a symmetry exchanges must take rising
// vertices (Grochow and Kellis, 2007). So each occurrence is counted exactly once, from the vertex
// of its first position, and the counts from different vertices add up.
#pragma once

#include "pattern/adjacency.h"
#include "pattern/kind.h"

namespace oofsg {

// What a vertex needs in order to stand at a position. A depth is a place in the core.
struct Slot {
  struct Link {
    u32 depth, type;  // as the vertex at that depth sees the edge
  };
  struct Pair {
    u32 depth, edges;  // exactly so many join the two; kNone for at least one
  };

  std::vector<Link> links;
  std::vector<Pair> pairs;
  std::vector<u32> loops;  // their types
  bool has_no_other_loop = false;
  std::vector<u32> above;  // the depths whose vertices must be smaller
  u32 arcs = 0;            // of the position, so a vertex with fewer cannot serve
  u32 copies = 1;          // in the tail, the twin positions that share this slot

  // Whether every arc of its link's type will do, unless it reaches a vertex of the core.
  bool is_plain() const {
    return links.size() == 1 && pairs.empty() && loops.empty() && !has_no_other_loop;
  }
};

// What the alphabet's kind asks of an occurrence of any whole pattern.
inline Conditions whole_conditions(const Alphabet& alphabet) {
  return kind_of(alphabet).conditions({Step(0, 0, 0)}, Reading::kWhole);
}

struct Schedule {
  // Slots of the tail that may compete for a vertex. Different families are independent.
  using Family = std::vector<Slot>;

  // With a `root`, that position comes first, and no symmetry is broken there. The count from a
  // vertex is then that of the occurrences in which it lies in the root's orbit.
  // For conditions that exempt some edges, it allows more edges than they do.
  Schedule(const Code& code, const Alphabet& alphabet, Conditions conditions, u32 root = kNone);

  std::vector<Slot> core;
  std::vector<Family> tail;
  bool tail_is_apart;           // whether no edge may join two vertices of the tail
  std::vector<u32> root_types;  // The first vertex needs an arc of each.
};

}  // namespace oofsg
