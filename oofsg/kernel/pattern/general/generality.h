// How the labels of an alphabet are related under a taxonomy. A label is more general than its
// descendants, and two labels overlap if one vertex or edge of a graph may have them both.
#pragma once

#include "pattern/connected/step_rule.h"
#include "shard/vertex_block.h"

namespace oofsg {

// The relations among the vertex labels, or among the edge labels. All lists are per label.
struct LabelOrder {
  LabelOrder(NumberLists its_ancestors, NumberLists its_leaves);

  bool is_at_or_below(u32 label, u32 general) const { return ancestors[label].has(general); }
  bool overlap(u32 a, u32 b) const;

  NumberLists ancestors;      // with the label itself
  NumberLists leaves;         // any numbers, of which labels that overlap share one
  NumberLists descendants;    // without the label itself
  NumberLists children;       // the descendants that are below no other one
  std::vector<u32> families;  // equal for labels that a chain of ancestors connects
};

struct Generality {
  LabelOrder vertices, edges;
};

// Call it before any tiles are made. Only such an alphabet can tile a shard that has an ancestry.
void generalise(Alphabet& alphabet, Generality generality);

// Lets a pattern have parallel edges only where their labels do not overlap. They then never map to
// one edge of a graph, which tiles list once for each type that matches it.
std::unique_ptr<StepRule> distinct_edges_rule(const Alphabet& alphabet);

// The labels of an alphabet that match those of a shard or block.
struct MatchingLabels {
  MatchingLabels(const Texts& labels, const Ancestry& ancestry, const Dictionary& known);

  NumberLists::List of(u32 label) const { return sets[set_of[label] == kNone ? 0 : set_of[label]]; }

  NumberLists sets;         // distinct; the first is empty
  std::vector<u32> set_of;  // per label of the shard; kNone in place of the empty one
};

// The types of edge that match a shard's or block's labels. Directions that go by order have none.
class MatchingTypes {
 public:
  MatchingTypes(const Texts& labels, const Ancestry& ancestry, const Alphabet& alphabet);

  // Calls `take` with each type as the edge's source sees it.
  template <class Take>
  void for_each(u32 source, u32 edge_label, u32 target, bool is_loop, Take take) const {
    for (u32 from : vertices.of(source)) {
      for (u32 label : edges.of(edge_label)) {
        for (u32 to : is_loop ? NumberLists::List{&from, &from + 1} : vertices.of(target)) {
          if (u32 type = alphabet_.find(from, !is_loop, label, to); type != kNone) take(type);
        }
      }
    }
  }

  // The same for an arc of a block, as its own vertex sees it.
  template <class Take>
  void for_each(u32 label, VertexBlock::Link link, Take take) const {
    if (link.way != VertexBlock::kIn) {
      for_each(label, link.edge_label, link.target_label, link.way == VertexBlock::kLoop, take);
    } else {
      for_each(link.target_label, link.edge_label, label, false,
               [&](u32 type) { take(alphabet_.types[type].reverse); });
    }
  }

  MatchingLabels vertices, edges;

 private:
  const Alphabet& alphabet_;
};

}  // namespace oofsg
