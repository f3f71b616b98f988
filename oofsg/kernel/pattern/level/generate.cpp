#include "pattern/level/generate.h"

#include <algorithm>

namespace oofsg {

Patterns first_patterns(const Alphabet& alphabet, u32 first, u32 last, Rules rules) {
  require(last <= alphabet.types.size(), "no such type");
  Patterns patterns(alphabet);
  for (u32 number = first; number < last; ++number) {
    const Type& type = alphabet.types[number];
    bool allowed = type.joins ? rules.max_vertices >= 2
                              : rules.shape == Shape::kAny || alphabet.is_vertex(number);
    allowed &= alphabet.is_vertex(number) || kind_of(alphabet).may_have(type);
    if (rules.query && !alphabet.is_vertex(number)) {
      allowed &= !rules.query->empty() && number == rules.query->front().type;
    }
    // Both of an edge's types spell it, but only the smaller is canonical.
    if (!allowed || number > type.reverse) continue;
    u32 node = patterns.tree.append({alphabet.spelling.first_step(number, alphabet)});
    u64 support = kind_of(alphabet).support(type);
    patterns.entries.push_back({support, type.occurrences, node, type.source, 0, 0});
  }
  patterns.tree.link(alphabet);
  return patterns;
}

Plan generate(const Patterns& patterns, u32 first, u32 last, Rules rules,
              const SubpatternFilter* filter, u32 most_nodes, u64 heavy) {
  patterns.check_range(first, last);
  auto growth = kind_of(patterns.alphabet).growth(patterns.alphabet, rules);
  Plan plan(patterns.alphabet);
  Code code;
  for (; first < last && plan.size() < most_nodes; ++first) {
    patterns.spell(first, code);
    growth->start(code);
    bool tested = !rules.blanket && patterns.entries[first].weight >= heavy;
    const auto& candidates = growth->candidates(patterns, first, tested, filter);
    auto is_counted = [](const Extension& candidate) { return candidate.role != Role::kDeferred; };
    if (std::none_of(candidates.begin(), candidates.end(), is_counted)) continue;
    u32 node = plan.add_pattern(patterns, first, code);
    for (const Extension& candidate : candidates) {
      plan.add_candidate(node, candidate.step, candidate.role);
    }
  }
  plan.link();
  plan.covered = first;
  return plan;
}

}  // namespace oofsg
