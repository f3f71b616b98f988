#include "pattern/plan.h"

#include <algorithm>

#include "pattern/kind.h"

namespace oofsg {
namespace {

u64 bit(u32 position) { return position < 64 ? u64{1} << position : 0; }
u64 bits_below(u32 position) { return bit(position) - 1; }

}  // namespace

Plan::Plan(const Alphabet& run_alphabet, std::string_view data) : alphabet(run_alphabet) {
  Reader in(data);
  tree.nodes = in.array<Node>();
  roles = in.array<Role>();
  indexes = in.array<u32>();
  require(roles.size() == size() && indexes.size() == size(), "a plan's columns differ in length");
  link();
}

std::string Plan::save() const {
  Writer out;
  out.array(tree.nodes);
  out.array(roles);
  out.array(indexes);
  out.value<u8>(0);
  return std::move(out.data);
}

Plan Plan::to_match(const Patterns& patterns, u32 first, u32 last, Mask mask) {
  patterns.check_range(first, last, mask);
  Plan plan(patterns.alphabet);
  std::vector<std::pair<u32, u32>> wanted;  // a merged block's patterns are not in its tree's order
  for (u32 index = first; index < last; ++index) {
    if (included(mask, index)) wanted.emplace_back(patterns.entries[index].node, index);
  }
  std::sort(wanted.begin(), wanted.end());
  Code code;
  for (auto [node, index] : wanted) {
    patterns.spell(index, code);
    plan.add_pattern(patterns, index, code);
  }
  plan.link();
  return plan;
}

u32 Plan::add_pattern(const Code& code, u32 index) {
  u32 node = tree.append(code);
  roles.resize(size(), Role::kAncestor);
  indexes.resize(size(), kNone);
  roles[node] = Role::kPattern;
  indexes[node] = index;
  return node;
}

u32 Plan::add_pattern(const Patterns& patterns, u32 index, const Code& code) {
  u32 before = size(), node = add_pattern(code, index);
  if (node > before) indexes[node - 1] = patterns.entries[index].parent;
  return node;
}

void Plan::add_candidate(u32 pattern, Step step, Role role) {
  tree.nodes.push_back({step, tree.nodes[pattern].depth + 1});
  roles.push_back(role);
  indexes.push_back(kNone);
}

void Plan::link() {
  tree.link(alphabet);
  needs.assign(size(), 0);
  joined.assign(size(), 0);
  bool keeps_all = kind_of(alphabet).extends_anywhere();
  for (u32 node = size(); node-- > 0;) {
    Step step = tree.nodes[node].step;
    Role role = roles[node];
    require(role <= Role::kWildcard &&
                (role == Role::kDeferred || (role == Role::kWildcard) == (step.type == kAnyType)),
            "a plan's roles do not fit its steps");
    depth = std::max(depth, tree.nodes[node].depth);
    joined[node] |= role == Role::kPattern;
    u32 parent = tree.up[node];
    u64 own = bit(step.from) | bit(step.to);
    if (parent != kNone) {
      needs[parent] |=
          (keeps_all ? ~u64{0} : needs[node] | own) & bits_below(tree.vertices[parent]);
      joined[parent] |= role != Role::kDeferred;
    }
    // Any live column tells an instance's graph, but there must be one.
    if (needs[node] == 0) needs[node] = bit(step.to);
  }
}

void Plan::append(const Plan& next) {
  require(&alphabet == &next.alphabet && this != &next, "a plan cannot take on that one");
  tree.nodes.insert(tree.nodes.end(), next.tree.nodes.begin(), next.tree.nodes.end());
  roles.insert(roles.end(), next.roles.begin(), next.roles.end());
  indexes.insert(indexes.end(), next.indexes.begin(), next.indexes.end());
  covered = next.covered;
  link();
}

void Plan::defer_idle_branches() {
  std::vector<u8> busy(size());
  for (u32 node = size(); node-- > 0;) {
    if (roles[node] <= Role::kPattern && !busy[node]) roles[node] = Role::kDeferred;
    if (roles[node] != Role::kDeferred && tree.up[node] != kNone) busy[tree.up[node]] = 1;
  }
  link();
}

u32 Plan::candidates() const {
  u32 count = 0;
  for (u32 node = 0; node < size(); ++node) count += is_candidate(node);
  return count;
}

bool Plan::is_idle() const {
  return std::all_of(roles.begin(), roles.end(), [](Role role) { return role == Role::kDeferred; });
}

void Plan::live_positions(u32 node, std::vector<u16>& positions) const {
  positions.clear();
  for (u64 rest = needs[node]; rest; rest &= rest - 1) positions.push_back(__builtin_ctzll(rest));
  for (u32 next = 64; next < tree.vertices[node]; ++next) positions.push_back(next);
}

}  // namespace oofsg
