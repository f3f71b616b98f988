#include "pattern/level/forecast.h"

#include <algorithm>

namespace oofsg {
namespace {

// From one run's numbers for types of edge to another's, by the text of their labels. A code keeps
// its meaning, though it need not stay canonical.
class TypeTranslation {
 public:
  TypeTranslation(const Alphabet& from, const Alphabet& to) : from_(from) {
    require(from.direction == to.direction && &from.kind == &to.kind, "a plan of another kind");
    if (&from == &to) return;
    auto vertex = [&](u32 label) {
      return to.vertex_labels.find(from.vertex_labels.texts()[label]);
    };
    gains_.resize(from.vertex_labels.texts().size());
    for (u32 label = 0; label < gains_.size(); ++label) {
      u32 there = vertex(label);
      if (there != kNone) gains_[label] = to.type_starts[there + 1] - to.type_starts[there];
    }
    for (u32 number = 0; number < from.edge_types(); ++number) {
      // An alphabet finds a type by the end that its edge leaves.
      bool backwards = from.types[number].link & 1;
      const Type& type = from.types[backwards ? from.types[number].reverse : number];
      u32 label = to.edge_labels.find(from.edge_labels.texts()[type.link / 2]);
      u32 found = to.find(vertex(type.source), type.joins, label, vertex(type.target));
      types_.push_back(found != kNone && backwards ? to.types[found].reverse : found);
      gains_[from.types[number].source] -= found != kNone;
    }
  }

  // False if the step's type is rare in the other run.
  bool translate(Step& step) const {
    if (step.type == kAnyType) return true;
    require(step.type < from_.edge_types(), "a count is for an unknown edge");
    if (!types_.empty()) step.type = types_[step.type];
    return step.type != kNone;
  }

  // Whether a wildcard stood for every type that it stands for in the other run.
  bool keeps_wildcard(const Plan& plan, u32 node) {
    if (gains_.empty()) return true;
    plan.tree.spell(plan.tree.up[node], code_);
    from_.spelling.build(code_, from_, graph_);
    return gains_[graph_.labels.at(plan.tree.nodes[node].step.from)] == 0;
  }

 private:
  const Alphabet& from_;
  std::vector<u32> types_;  // empty if the alphabets are one
  std::vector<u32> gains_;  // per vertex label: the types at it that only the other run has
  Code code_;
  PatternGraph graph_;
};

}  // namespace

u32 Forecast::insert(u32 parent, Step step) {
  u32 number = branches_.add(Branch{parent, step}.text());
  if (number == nodes_.size()) nodes_.emplace_back();
  return number;
}

u32 Forecast::find_counted(u32 parent, Step step) const {
  u32 number = find(parent, step);
  return number != kNone && nodes_[number].is_counted ? number : kNone;
}

void Forecast::add(const Plan& plan) {
  std::vector<u32> numbers(plan.size(), kNone);
  for (u32 node = 0; node < plan.size(); ++node) {
    if (plan.roles[node] == Role::kDeferred) continue;
    u32 up = plan.tree.up[node];
    numbers[node] = insert(up == kNone ? kNone : numbers[up], plan.tree.nodes[node].step);
    nodes_[numbers[node]].is_counted = true;
  }
}

void Forecast::learn(const Plan& plan, const Tally& tally, size_t most_nodes,
                     size_t most_discoveries) {
  require(tally.counts.size() == plan.size(), "a tally does not fit its plan");
  TypeTranslation types(plan.alphabet, alphabet_);
  auto discoveries_from = [&](u32 node) {
    return std::lower_bound(tally.discoveries.begin(), tally.discoveries.end(),
                            Discovery{{0, 0, 0}, node, 0});
  };
  std::vector<u32> numbers(plan.size(), kNone);
  for (u32 node = 0; node < plan.size() && size() < most_nodes; ++node) {
    u32 up = plan.tree.up[node], parent = up == kNone ? kNone : numbers[up];
    Step step = plan.tree.nodes[node].step;
    Role role = plan.roles[node];
    if ((up != kNone && parent == kNone) || role == Role::kDeferred || !types.translate(step)) {
      continue;
    }
    Known& known = nodes_[numbers[node] = insert(parent, step)];
    if (role < Role::kCanonical || known.is_counted) continue;
    if (role == Role::kWildcard) {
      auto first = discoveries_from(node), last = discoveries_from(node + 1);
      bool fits = discoveries_.size() + (last - first) <= most_discoveries;
      if (!fits || !types.keeps_wildcard(plan, node)) continue;
      known.first = discoveries_.size();
      for (; first < last; ++first) {
        Discovery found = *first;
        if (types.translate(found.step)) discoveries_.push_back(found);
      }
      known.last = discoveries_.size();
      std::sort(discoveries_.begin() + known.first, discoveries_.end());
    }
    known.is_counted = true;
    known.count = tally.counts[node];
  }
}

void Forecast::copy_discoveries(u32 number, u32 node, Tally& tally) const {
  for (u32 at = nodes_[number].first; at < nodes_[number].last; ++at) {
    tally.discoveries.push_back(discoveries_[at]);
    tally.discoveries.back().node = node;
  }
}

Plan Forecast::plan(Tally& counts) const {
  std::vector<std::vector<u32>> children(size() + 1);
  auto branch = [&](u32 number) { return Reader(branches_.texts()[number]).value<Branch>(); };
  for (u32 number = size(); number-- > 0;) {
    bool idle = !nodes_[number].is_counted && children[number + 1].empty();
    if (!idle) children[branch(number).parent + 1].push_back(number);
  }

  Plan plan(alphabet_);
  counts = Tally(0);
  std::vector<std::pair<u32, u32>> pending;  // a node and its depth
  for (u32 root : children[0]) pending.emplace_back(root, 1);
  while (!pending.empty()) {
    auto [number, depth] = pending.back();
    pending.pop_back();
    Step step = branch(number).step;
    Role counted = step.type == kAnyType ? Role::kWildcard : Role::kUntested;
    copy_discoveries(number, plan.size(), counts);
    counts.counts.push_back(nodes_[number].count);
    plan.tree.nodes.push_back({step, depth});
    plan.roles.push_back(nodes_[number].is_counted ? counted : Role::kAncestor);
    plan.indexes.push_back(kNone);
    for (u32 child : children[number + 1]) pending.emplace_back(child, depth + 1);
  }
  plan.link();
  return plan;
}

Plan Forecast::answer(const Plan& wanted, Tally& known) const {
  known = Tally(wanted.size());
  Plan rest = wanted;
  std::vector<u32> numbers(wanted.size(), kNone);
  for (u32 node = 0; node < wanted.size(); ++node) {
    u32 up = wanted.tree.up[node], parent = up == kNone ? kNone : numbers[up];
    if (up != kNone && parent == kNone) continue;
    Step step = wanted.tree.nodes[node].step;
    Role role = wanted.roles[node];
    u32 number = numbers[node] = find(parent, step);
    if (role < Role::kCanonical || role == Role::kDeferred) continue;

    if (number != kNone && nodes_[number].is_counted) {
      known.counts[node] = nodes_[number].count;
      copy_discoveries(number, node, known);
    } else if (u32 wildcard = find_counted(parent, {step.from, step.to, kAnyType});
               wildcard != kNone) {
      auto last = discoveries_.begin() + nodes_[wildcard].last;
      auto found = std::partition_point(discoveries_.begin() + nodes_[wildcard].first, last,
                                        [&](auto& each) { return each.step.bits() < step.bits(); });
      if (found != last && found->step == step) known.counts[node] = {found->graphs, found->rows};
    } else {
      continue;
    }
    rest.roles[node] = Role::kDeferred;
  }
  rest.defer_idle_branches();
  return rest;
}

}  // namespace oofsg
