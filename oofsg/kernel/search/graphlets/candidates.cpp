#include "search/graphlets/candidates.h"

#include "pattern/kind.h"

namespace oofsg {
namespace {

// Among a tally's occurrences, these marks on a node stand for the sum of the reported totals, and
// for the number of reports. No plan has so many nodes.
constexpr u32 kTotalMark = 1u << 30, kReportsMark = 1u << 31;

bool is_graphlet_candidate(const Plan& plan, u32 node) {
  return plan.is_candidate(node) &&
         plan.tree.vertices[node] <= Graphlets::most_vertices(plan.alphabet, 0);
}

const Network& checked_in_memory(const Network& network) {
  require(!network.cache_bytes, "the formulas need their network in memory");
  return network;
}

}  // namespace

GraphletCandidates::GraphletCandidates(const Network& network)
    : alphabet_(network.alphabet),
      graphlets_(alphabet_, checked_in_memory(network).starts, network.arcs) {}

GraphletCandidates::Answer GraphletCandidates::count(const Plan& plan, std::string_view progress,
                                                     double seconds, const StopFlag& stop) {
  require(&plan.alphabet == &alphabet_, "a plan of another run");
  std::lock_guard<std::mutex> turn(lock_);
  Pacer pacer(&stop);
  pacer.allow_pause_after(seconds);
  if (!progress.empty()) graphlets_.catch_up(progress);
  const Kind& kind = kind_of(alphabet_);
  Tally tally(plan.size());
  Code code;
  for (u32 node = 0; node < plan.size(); ++node) {
    if (!is_graphlet_candidate(plan, node)) continue;
    plan.tree.spell(node, code);
    Graphlet graphlet(code, alphabet_);
    if (!graphlets_.count(graphlet.positions, pacer)) {
      return {Tally(plan.size()), graphlets_.vertices_left(), graphlets_.save_progress()};
    }
    bool induced = kind.conditions(code, Reading::kWhole).no_other_edges;
    Amount found = graphlets_.occurrences(graphlet, induced);
    // An induced pattern also grows if it occurs once its newest vertex has further edges.
    bool grows =
        induced ? graphlets_.occurs_apart_from(graphlet, graphlet.positions - 1) : !found.is_zero();
    tally.counts[node].graphs = tally.counts[node].rows = grows;
    if (found.is_zero() || !kind.may_report(code)) continue;
    u64 step = code.back().bits();
    tally.occurrences[{plan.tree.up[node] | kTotalMark, step}] = found;
    tally.occurrences[{plan.tree.up[node] | kReportsMark, step}] = 1;
  }
  return {std::move(tally), 0, {}};
}

Plan without_graphlets(const Plan& plan) {
  Plan rest = plan;
  for (u32 node = 0; node < plan.size(); ++node) {
    if (is_graphlet_candidate(plan, node)) rest.roles[node] = Role::kDeferred;
  }
  return rest;
}

Tally with_graphlet_totals(Tally summed) {
  auto& counts = summed.occurrences;
  for (auto reports = counts.lower_bound({kReportsMark, 0}); reports != counts.end(); ++reports) {
    auto [node, step] = std::pair(reports->first.first ^ kReportsMark, reports->first.second);
    auto totals = counts.find({node | kTotalMark, step});
    u64 divisor = reports->second.clipped();
    require(totals != counts.end() && divisor > 0 && divisor < kNone &&
                totals->second.divide(divisor) == 0,
            "the totals of a pattern differ");
    counts[{node, step}] = totals->second;
  }
  counts.erase(counts.lower_bound({kTotalMark, 0}), counts.end());
  return summed;
}

}  // namespace oofsg
