// The frequent labels and single edges of a run, numbered in the order in which codes compare.
// The numbers follow from the census alone, so every shard, worker and resumed run agrees on them.
#pragma once

#include <memory>

#include "shard/census.h"

namespace oofsg {

class Kind;
class Spelling;
struct Generality;

// A single edge as seen from one of its ends. Types are numbered in the order of the first four
// fields, so among steps from one vertex a smaller type is a smaller step.
struct Type {
  u32 source;   // vertex label
  bool joins;   // false for a loop
  u32 link;     // twice the edge label, plus one if the edge points at `source`
  u32 target;   // vertex label
  u32 reverse;  // the same edge seen from its other end; itself if edges point by order
  u32 rank;     // by falling support, among the types of `source`
  u64 support;
  u64 occurrences;
  u64 support_alone = 0;  // as an induced pattern, if the census tells it and it is frequent
};

// Labels are ranked rarest first, then by text. A code starts at its smallest label, so the
// patterns with the most instances get the fewest children.
class Alphabet {
 public:
  // `census` holds the frequent rows, in the form that `take_census` gives.
  Alphabet(std::string_view census, Direction direction, const Kind& kind);

  // The type of an edge from `source` to `target`, or kNone if it is not frequent.
  u32 find(u32 source, bool joins, u32 edge_label, u32 target) const;

  // The types under which an edge between two vertices is listed at its source and at its target;
  // kNone where it is not. `rises` says that the source is the earlier vertex.
  std::pair<u32, u32> ends(u32 source, u32 edge_label, u32 target, bool rises) const;

  // Takes what a LabelRefiner saved, before any tiles are made.
  void refine_labels(std::string_view saved);
  u32 refined_target(u32 type) const { return refined_labels[types[type].reverse]; }

  // Stands for every rare edge, where a graph must keep those. It sorts after the others.
  u32 rare_type() const { return edge_types(); }

  // After the types of edges comes one type for each lone vertex, so that it too has a code.
  u32 edge_types() const { return type_starts.back(); }
  u32 vertex_type(u32 label) const { return edge_types() + label; }
  bool is_vertex(u32 type) const { return type >= edge_types(); }

  // Their labels rank first, so that a code closes a ring before it leaves it.
  bool is_ring_bond(u32 type) const { return types[type].link / 2 < ring_labels; }
  std::string_view shown_edge_label(u32 label) const {
    return edge_labels.texts()[label].substr(label < ring_labels);
  }

  Direction direction;
  u32 ring_labels = 0;
  const Kind& kind;
  const Spelling& spelling;  // the part of the kind that gives codes their meaning
  Dictionary vertex_labels, edge_labels;
  std::vector<Type> types;
  std::vector<u32> type_starts;     // per vertex label, and one past the last
  std::vector<u32> refined_labels;  // per type of edge: the label of its source, or a finer one
  // Set if a vertex of a graph may have several of these labels: see general/generality.h.
  std::shared_ptr<const Generality> generality;

 private:
  u32 find(const Type& wanted) const;
  void add_edge(std::string_view key, u64 support, u64 occurrences, u64 alone);
  void index_types();
};

}  // namespace oofsg
