#include "pattern/general/generality.h"

#include <numeric>

#include "base/union_find.h"

namespace oofsg {
namespace {

NumberLists as_lists(std::vector<std::vector<u32>>& lists) {
  NumberLists result;
  for (auto& list : lists) result.add(list);
  return result;
}

class DistinctEdges : public StepRule {
 public:
  explicit DistinctEdges(const Alphabet& alphabet) : alphabet_(alphabet) {}

  void start(const Code& code, const Outline& outline) override {
    code_ = code;
    vertices_ = outline.size();
  }

  bool allows(Step step) const override {
    if (step.to == vertices_) return true;
    u32 link = alphabet_.types[step.type].link;
    return std::none_of(code_.begin(), code_.end(), [&](Step edge) {
      bool along = edge.from == step.from && edge.to == step.to;
      if (!along && (edge.from != step.to || edge.to != step.from)) return false;
      u32 other = alphabet_.types[along ? edge.type : alphabet_.types[edge.type].reverse].link;
      return link % 2 == other % 2 && alphabet_.generality->edges.overlap(link / 2, other / 2);
    });
  }

 private:
  const Alphabet& alphabet_;
  Code code_;
  u32 vertices_ = 0;
};

// A vertex has one table of neighbours for each rank, so the types of labels that overlap must
// differ in rank. The commonest choose first, and those that find no free rank get no table.
void rank_types_apart(Alphabet& alphabet, const NumberLists& leaves) {
  constexpr u64 kAllTaken = ~u64{0};
  std::vector<u32> order(alphabet.edge_types());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](u32 a, u32 b) {
    return alphabet.types[a].occurrences > alphabet.types[b].occurrences;
  });
  std::vector<u64> at_leaf, at_label(leaves.size());
  for (u32 number : order) {
    Type& type = alphabet.types[number];
    NumberLists::List own = leaves[type.source];
    if (at_leaf.size() <= own.last[-1]) at_leaf.resize(own.last[-1] + size_t{1});
    u64& taken = at_label[type.source];
    for (auto leaf = own.first; leaf != own.last && taken != kAllTaken; ++leaf)
      taken |= at_leaf[*leaf];
    type.rank = taken == kAllTaken ? kNone : __builtin_ctzll(~taken);
    if (type.rank == kNone) continue;
    for (u32 leaf : own) at_leaf[leaf] |= u64{1} << type.rank;
  }
}

}  // namespace

LabelOrder::LabelOrder(NumberLists its_ancestors, NumberLists its_leaves)
    : ancestors(std::move(its_ancestors)), leaves(std::move(its_leaves)) {
  u32 count = ancestors.size();
  std::vector<std::vector<u32>> below(count), next_below(count);
  UnionFind related(count);
  for (u32 label = 0; label < count; ++label) {
    NumberLists::List own = ancestors[label];
    require(own.has(label) && own.last[-1] < count && leaves[label].size(), "no order of labels");
    for (u32 general : own) {
      if (general == label) continue;
      related.unite(label, general);
      below[general].push_back(label);
      auto is_between = [&](u32 other) {
        return other != label && other != general && is_at_or_below(other, general);
      };
      if (std::none_of(own.begin(), own.end(), is_between)) next_below[general].push_back(label);
    }
  }
  descendants = as_lists(below);
  children = as_lists(next_below);
  for (u32 label = 0; label < count; ++label) families.push_back(related.find(label));
}

bool LabelOrder::overlap(u32 a, u32 b) const {
  if (leaves[a].size() > leaves[b].size()) std::swap(a, b);
  return std::any_of(leaves[a].begin(), leaves[a].end(),
                     [&](u32 leaf) { return leaves[b].has(leaf); });
}

void generalise(Alphabet& alphabet, Generality generality) {
  rank_types_apart(alphabet, generality.vertices.leaves);
  alphabet.generality = std::make_shared<const Generality>(std::move(generality));
}

std::unique_ptr<StepRule> distinct_edges_rule(const Alphabet& alphabet) {
  return std::make_unique<DistinctEdges>(alphabet);
}

MatchingLabels::MatchingLabels(const Texts& labels, const Ancestry& ancestry,
                               const Dictionary& known) {
  std::vector<u32> numbers, set;
  for (u32 label = 0; label < labels.size(); ++label) numbers.push_back(known.find(labels[label]));
  Dictionary distinct;
  distinct.add("");
  sets.add(set);
  for (u32 label = 0; label < labels.size(); ++label, set.clear()) {
    for (u32 each : ancestry[label]) {
      if (numbers[each] != kNone) set.push_back(numbers[each]);
    }
    if (set.empty()) {
      set_of.push_back(kNone);
      continue;
    }
    std::sort(set.begin(), set.end());
    set_of.push_back(
        distinct.add({reinterpret_cast<const char*>(set.data()), set.size() * sizeof(u32)}));
    if (set_of.back() == sets.size()) sets.add(set);
  }
}

MatchingTypes::MatchingTypes(const Texts& labels, const Ancestry& ancestry,
                             const Alphabet& alphabet)
    : vertices(labels, ancestry, alphabet.vertex_labels),
      edges(labels, ancestry, alphabet.edge_labels),
      alphabet_(alphabet) {
  require(alphabet.generality && alphabet.direction != Direction::kByOrder,
          "this alphabet knows no taxonomy");
}

}  // namespace oofsg
