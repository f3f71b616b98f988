// A code and its conditions as a relation between every two positions, which says what edges their
// images must and may have. The relation of a position to itself is about its loops.
#pragma once

#include "base/texts.h"
#include "pattern/adjacency.h"
#include "pattern/kind.h"
#include "pattern/solver/swaps.h"

namespace oofsg {

// Relations are known by number. These three ask for no particular type.
using RelationId = u16;
constexpr RelationId kUnrelated = 0;  // any edges, or none
constexpr RelationId kApart = 1;      // no edge
constexpr RelationId kJoined = 2;     // at least one edge
inline bool needs_an_edge(RelationId relation) { return relation >= kJoined; }

// What the arcs from one vertex to another must be.
struct Relation {
  std::vector<u32> types;  // it has each of these; they are sorted
  u32 least_other;         // any other arc has at least this type, so kNone allows none
  bool reversed;           // whether that goes by the type as the other vertex sees it
};

// The one frequent type of edge between two labels. kNone if there may be several.
u32 only_type_between(const Alphabet& alphabet, u32 source, u32 target);

class PairPattern {
 public:
  explicit PairPattern(const Alphabet& run_alphabet) : alphabet(run_alphabet) {}

  // The edges may be in any order. Returns false if the relations of earlier patterns have lost
  // their numbers.
  bool load(const Code& code, Conditions conditions);

  u32 size() const { return edges.size(); }
  RelationId between(u32 from, u32 to) const { return matrix_[size_t{from} * size() + to]; }
  const Relation& relation(RelationId id) const { return relations_[id]; }
  // Whether two vertices in the one relation are surely in the other too.
  bool implies(RelationId given, RelationId wanted) const;
  // Whether a symmetry exchanges the two and moves none that is `fixed`. It may miss one.
  bool can_swap(u32 a, u32 b, const std::vector<u8>& fixed);

  const Alphabet& alphabet;
  Adjacency edges;  // those of the code, and those that a clique cannot do without
  // Twins are positions that can be exchanged while all others stay. They form classes.
  std::vector<u32> heads;               // the first position of each class
  std::vector<u32> head_of, next_twin;  // per position; the last of a class has kNone
  std::vector<u32> class_sizes;         // per head

 private:
  RelationId& at(u32 from, u32 to) { return matrix_[size_t{from} * size() + to]; }
  void add_forced_edges(const Code& code);
  void relate(u32 position, Conditions conditions);
  RelationId number(const Relation& relation);
  void find_twins();
  bool are_twins(u32 a, u32 b) const;

  std::vector<Relation> relations_;
  Dictionary numbers_;  // of the relations after the first three
  std::vector<RelationId> matrix_;
  Adjacency as_graph_;  // for `swaps_`, with relations for types; empty until it is needed
  Swaps swaps_;
  RelationId usual_ = kUnrelated;  // that of two positions with no edge
  std::vector<Arc> arcs_;
  Relation wanted_;
  std::vector<u32> key_;
};

}  // namespace oofsg
