// Makes random networks by switching edges. All edges between two vertices are one link, whose kind
// is their labels and directions. In a random network each vertex has as many links as before, of
// each kind and to each label, and the same loops. No link leaves its graph.
//
// A move exchanges the far ends of two links that are alike. Every move is as likely as its
// reverse, and a move that is blocked counts as a step, so the chain tends to give all networks
// that it can reach the same chance. Each random network starts from the real one, and depends only
// on the seed and its own number.
#pragma once

#include "base/pacer.h"
#include "base/random.h"
#include "pattern/adjacency.h"

namespace oofsg {

// What all random networks share. An end is a link as one of its two vertices has it. Moves change
// only which ends are joined to each other.
class Switching {
 public:
  // In as many rounds, each link is moved about ten times.
  static constexpr u32 kRounds = 10;

  // The most bytes that it takes, and that each network takes while it is being made.
  static u64 bytes_for(u64 vertices, u64 arcs) { return 24 * vertices + 52 * arcs; }
  static u64 bytes_each(u64 vertices, u64 arcs);

  // `graph_sizes` gives the vertices of each graph in turn. It refers to `arcs`, which must last.
  Switching(const std::vector<u64>& starts, const std::vector<Arc>& arcs, const Alphabet& alphabet,
            const std::vector<u32>& graph_sizes, const Pacer& pacer);

  // The arcs of a random network. Each vertex has them in the same places as in the real one.
  std::vector<Arc> draw(u64 seed, u64 number, u32 rounds, const Pacer& pacer) const;

 private:
  class Chain;

  // The ends that a move may choose among: those of one kind in one graph. Of a kind and its
  // reverse only one has a group.
  struct Group {
    u32 first, size;  // in `members_`
    u64 moves;        // that are tried in a round
  };

  struct Member {
    u32 end, owner;
  };

  void find_ends(const Alphabet& alphabet, const Pacer& pacer);
  void find_groups(const std::vector<u32>& graph_sizes);
  void choose_matrix_rows();
  void set_moves(const Pacer& pacer);

  const std::vector<u64>& arc_starts_;
  const std::vector<Arc>& arcs_;
  std::vector<u32> starts_;                           // per vertex: its first end
  std::vector<u32> owners_, others_, mates_, kinds_;  // per end: both vertices, and the other end
  std::vector<u32> end_of_arc_;                       // kNone for a loop
  std::vector<Member> members_;
  std::vector<Group> groups_;
  std::vector<u32> matrix_rows_;  // per vertex: its row in a chain's matrix of links, or kNone
  u32 in_matrix_ = 0;
  bool has_one_kind_ = true;
};

}  // namespace oofsg
