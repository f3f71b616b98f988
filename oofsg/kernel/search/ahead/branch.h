// The look-ahead searches the connected sets of edges of one graph, the host. A Branch is one part
// of that search: the sets that include the edges `taken` and `goal`, and lie within `open`.
// `Narrowing` shrinks a branch, and must not lose any frequent set that could be part of the
// answer.
#pragma once

#include "search/ahead/covers.h"
#include "search/ahead/gain_bound.h"
#include "search/ahead/host.h"
#include "search/ahead/overlay.h"
#include "search/ahead/walks.h"

namespace oofsg::ahead {

// All that it takes to go on with a branch in another process.
struct Choices {
  BitSet taken;      // connected, and with an edge at `root` unless it is empty
  BitSet open;       // with those that are taken
  u32 root = kNone;  // a vertex
  u32 goal = kNone;  // an edge that must be taken, but does not touch those that are
};

// Another graph that may hold sets of the branch.
struct Holder {
  u32 graph;
  BitSet possible;   // It holds no set of the branch that has another edge.
  BitSet witness{};  // It holds this set, and so every part of it.
  BitSet addable{};  // With any set of the branch, it also holds that set and one of these edges.
  BitSet roots;      // the vertices that the root may still map to
  // How things stood when it was last examined.
  u32 taken_then = 0, open_then = 0, goal_then = kNone, least_then = 0, covers_then = 0;
};

struct Branch : Choices {
  std::vector<Holder> holders;
  Covers::Focus focus;
};

// What the parts of a look-ahead share.
struct Workshop {
  Workshop(const Alphabet& run_alphabet, RingSizes sizes)
      : alphabet(run_alphabet), rings(alphabet, sizes) {}

  const Alphabet& alphabet;
  std::vector<SmallGraph> graphs;
  u32 min_support = 1;
  Effort effort;
  Placement placement{effort};
  Overlay overlay{placement, effort};
  Walks walks{alphabet, placement, effort};
  WholeRings rings;
};

class Narrowing {
 public:
  Narrowing(Workshop& shop, u32 host, const Covers& covers);

  // Sets of fewer than `least` edges do not matter, nor those within a cover or a larger frequent
  // set. False if the branch has none that does. Otherwise `taken` is frequent: it is within the
  // witness of each holder that is left.
  bool narrow(Branch& branch, u32 least);

  // For a branch that has taken nothing: only what the host's shape shows.
  void narrow_by_shape(Choices& choices);

  // Of the branch that was last narrowed.
  const Bridges& bridges() const { return bridges_; }

 private:
  struct Start {
    u32 image, size, likeness;
    BitSet possible, addable;
  };

  void count_kinds(u32 host);
  u32 most_by_kinds(const BitSet& edges);
  bool settle(Branch& branch);
  bool count_holders(Branch& branch);
  void drop_what_is_too_dear(Branch& branch);
  void take_what_is_forced(Branch& branch);
  BitSet closed_border(const Branch& branch) const;
  bool has_no_maximal_set(Branch& branch);
  bool examine_holders(Branch& branch, bool only_urgent, bool& changed);
  bool is_worth_examining(const Branch& branch, const Holder& holder) const;
  bool examine(const Branch& branch, Holder& holder, bool bounds);

  Workshop& shop_;
  const SmallGraph& host_;
  const Covers& covers_;
  u32 wanted_holders_, least_ = 1;
  std::vector<u32> needed_;  // as `prerequisites` gives it
  BitSet needy_, ring_bonds_;
  std::vector<BitSet> best_witness_;  // per graph
  Bridges bridges_;
  std::vector<u32> lacking_;                // per edge: the holders in which it is not possible
  std::vector<u32> kinds_;                  // per edge: its place among the host's types of edge
  std::vector<u32> most_of_kind_, counts_;  // the most that a frequent pattern can have of each
  GainBound gain_bound_{shop_.effort};
  std::vector<Start> starts_;
};

}  // namespace oofsg::ahead
