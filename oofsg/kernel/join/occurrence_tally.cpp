#include "join/occurrence_tally.h"

#include "join/matches.h"

namespace oofsg {
namespace {

// By the index of each pattern, summed over the graphs.
std::vector<Amount> sum_of_matches(const Tiles& tiles, Plan& plan, size_t patterns,
                                   WalkLimits limits) {
  plan.link();
  limits.skips = false;
  std::vector<Amount> sums(patterns);
  auto huge = match(tiles, plan, Detail::kOccurrences, limits, [&](std::string_view frame) {
    for (Reader in(frame); !in.done();) {
      u32 index = in.value<u32>();
      in.value<u32>();
      if (u64 count = in.value<u64>(); count != ~u64{0}) sums[index] += count;
    }
  });
  for (const auto& [index, graph, bytes] : huge) {
    Natural count{std::vector<u32>(bytes.size() / sizeof(u32))};
    std::memcpy(count.digits.data(), bytes.data(), bytes.size());
    sums[index] += Amount(std::move(count));
  }
  return sums;
}

}  // namespace

Tally count_occurrences_in_tiles(const Tiles& tiles, const Plan& plan, WalkLimits limits) {
  Walk walk(tiles, plan, limits, nullptr);
  walk.replay();
  Tally tally = walk.finish();

  std::map<std::pair<u32, u64>, Step> children;
  for (u32 node = 0; node < plan.size(); ++node) {
    Step step = plan.tree.nodes[node].step;
    if (plan.is_candidate(node) && tally.counts[node].graphs)
      children[{plan.tree.up[node], step.bits()}] = step;
  }
  for (const Discovery& found : tally.discoveries)
    children[{plan.tree.up[found.node], found.step.bits()}] = found.step;

  Plan to_match(plan.alphabet);
  Code code;
  u32 index = 0;
  for (const auto& [child, step] : children) {
    plan.tree.spell(child.first, code);
    code.push_back(step);
    to_match.add_pattern(code, index++);
  }
  std::vector<Amount> sums = sum_of_matches(tiles, to_match, index, limits);
  index = 0;
  for (const auto& [child, step] : children) tally.occurrences[child] = std::move(sums[index++]);
  return tally;
}

std::vector<u64> count_types_in_tiles(const Tiles& tiles, WalkLimits limits) {
  const Alphabet& alphabet = tiles.alphabet;
  Plan plan(alphabet);
  for (u32 type = 0; type < alphabet.edge_types(); ++type) {
    if (type <= alphabet.types[type].reverse)
      plan.add_pattern({alphabet.spelling.first_step(type, alphabet)}, type);
  }
  std::vector<u64> counts;
  for (const Amount& sum : sum_of_matches(tiles, plan, alphabet.types.size(), limits))
    counts.push_back(sum.clipped());
  return counts;
}

}  // namespace oofsg
