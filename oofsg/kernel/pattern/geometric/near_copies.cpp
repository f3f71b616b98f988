#include "pattern/geometric/near_copies.h"

#include "pattern/geometric/geometric.h"

namespace oofsg {
namespace {

// A bit for each of so many steps whose window is not anchored.
u64 loose_windows(const Count& count, u32 steps) {
  return ~(u64{count.misses[1]} << 32 | count.misses[0]) & (anchor_bit(steps) - 1);
}

bool asks_for_supergraphs(const Plan& plan, u32 pattern) {
  return plan.roles[plan.tree.end[pattern] - 1] == Role::kDeferred;
}

// Calls `take` with the node and the code of each wanted pattern of a plan, and with each of its
// children that a wildcard found, in their order. A child that is only a supergraph is untested.
template <class IsWanted, class Take>
void for_discovered_children(const Plan& plan, const Tally& tally, GeometricLevel level,
                             IsWanted is_wanted, Take take) {
  auto growth = kind_of(plan.alphabet).growth(plan.alphabet, level.rules);
  std::vector<Extension> frequent;
  Code code;
  for (auto next = tally.discoveries.begin(); next != tally.discoveries.end();) {
    u32 wildcard = next->node;
    require(wildcard < plan.size() && plan.roles[wildcard] == Role::kWildcard &&
                plan.tree.up[wildcard] != kNone,
            "a tally does not fit its plan");
    Step asked = plan.tree.nodes[wildcard].step;
    frequent.clear();
    for (; next != tally.discoveries.end() && next->node == wildcard; ++next) {
      require(next->step.type < plan.alphabet.edge_types(), "a tally holds an unknown edge");
      if (next->graphs < level.min_support || !next->guaranteed.rows[0]) continue;
      Step step(asked.from, asked.to, next->step.type);
      frequent.push_back({step, Role::kUntested, {next->graphs, next->rows}});
    }
    u32 node = plan.tree.up[wildcard], steps = plan.tree.nodes[node].depth;
    if (frequent.empty() || !is_wanted(node)) continue;
    bool takes_all = asks_for_supergraphs(plan, node);
    u64 loose = loose_windows(tally.counts[wildcard], steps);
    u64 of_earlier_points = anchor_bit(steps - asked.from) - 1;
    if (takes_all ? loose & ~of_earlier_points : loose) continue;
    plan.tree.spell(node, code);
    growth->start(code);
    const std::vector<Extension>& canonical = growth->children(frequent);
    auto next_canonical = loose ? canonical.end() : canonical.begin();
    for (Extension child : frequent) {
      if (next_canonical != canonical.end() && next_canonical->step == child.step) {
        child.role = Role::kCanonical;
        ++next_canonical;
      }
      if (takes_all || child.role == Role::kCanonical) take(node, code, child);
    }
  }
}

Standing standing_after_probes(const Plan& plan, const Tally& tally, u32 candidate) {
  const Count& own = tally.counts[candidate];
  u32 end = plan.tree.end[candidate];
  if (end == candidate + 1 || loose_windows(own, plan.tree.nodes[candidate].depth))
    return Standing::kSupergraph;
  for (u32 probe = candidate + 1; probe < end; ++probe) {
    if (tally.counts[probe].graphs > own.graphs || tally.counts[probe].whole >= own.graphs)
      return Standing::kNearCopy;
  }
  return Standing::kBest;
}

}  // namespace

Plan plan_with_probes(const Plan& plan, const Tally& tally, GeometricLevel level, u32 first,
                      u32 most_nodes) {
  require(tally.counts.size() == plan.size(), "a tally does not fit its plan");
  Plan second(plan.alphabet);
  // All wildcards of a plan are for the same pair of positions.
  if (tally.discoveries.empty() || !ends_a_point(tally.discoveries[0].step)) return second;
  u32 parent = 0;
  auto is_wanted = [&](u32 node) {
    return plan.indexes[node] >= first && second.size() < most_nodes;
  };
  auto add = [&](u32 node, const Code& code, Extension child) {
    if (second.covered != plan.indexes[node] + 1) {
      parent = second.add_pattern(code, plan.indexes[node]);
      second.covered = plan.indexes[node] + 1;
    }
    u32 candidate = second.size();
    second.add_candidate(parent, child.step, Role::kCanonical);
    if (child.role != Role::kCanonical) return;
    for (Step step : code) second.add_candidate(candidate, step, Role::kUntested);
    second.add_candidate(candidate, child.step, Role::kUntested);
  };
  for_discovered_children(plan, tally, level, is_wanted, add);
  second.link();
  return second;
}

Pruned prune_geometric(const Plan& plan, const Tally& tally, GeometricLevel level) {
  require(tally.counts.size() == plan.size(), "a tally does not fit its plan");
  Pruned pruned{Patterns(plan.alphabet), {}};
  Patterns& children = pruned.children;
  Code code;
  auto add = [&](u32 parent, const Count& count, Standing standing) {
    u32 node = children.tree.append(code), mark = static_cast<u32>(standing);
    if (children.extensions.size() < mark) children.extensions.resize(mark, code[0]);
    children.entries.push_back({count.graphs, count.rows, node, plan.indexes[parent], 0, mark});
  };
  auto add_discovered = [&](u32 node, const Code& before, Extension child) {
    require(!ends_a_point(child.step), "a whole pattern has not been probed");
    code = before;
    code.push_back(child.step);
    add(node, child.count,
        asks_for_supergraphs(plan, node) ? Standing::kBest : Standing::kNearCopy);
  };
  for_discovered_children(plan, tally, level, [](u32) { return true; }, add_discovered);
  for (u32 node = 0; node < plan.size(); ++node) {
    if (plan.roles[node] != Role::kCanonical || plan.tree.up[node] == kNone) continue;
    plan.tree.spell(node, code);
    add(plan.tree.up[node], tally.counts[node], standing_after_probes(plan, tally, node));
  }
  children.tree.link(plan.alphabet);
  return pruned;
}

std::string without_near_copies(const Patterns& patterns) {
  const Alphabet& alphabet = patterns.alphabet;
  WindowTypes types(alphabet, windows_of(alphabet));
  // A pair needs no probes, because the census has every pair that is at least as common.
  auto is_best_pair = [&](u32 type) {
    const Type& own = alphabet.types[type];
    auto support_in = [&](u32 window) {
      u32 moved = types.type(own.source, window, own.target);
      return moved == kNone ? 0 : alphabet.types[moved].support;
    };
    u32 window = types.window(type);
    return support_in(window + 1) <= own.support && support_in(window - 1) < own.support;
  };
  std::string mask;
  for (const Patterns::Entry& entry : patterns.entries) {
    auto [step, depth] = patterns.tree.nodes[entry.node];
    bool is_best = depth == 1 ? is_best_pair(step.type) : standing_of(entry) == Standing::kBest;
    mask.push_back(ends_a_point(step) && is_best);
  }
  return mask;
}

}  // namespace oofsg
