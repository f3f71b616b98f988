#include "pattern/level/prune.h"

#include <algorithm>

#include "pattern/level/forced.h"

namespace oofsg {
namespace {

class Pruner {
 public:
  Pruner(const Plan& plan, const Tally& tally, Rules rules, u64 min_support)
      : plan_(plan),
        tally_(tally),
        alphabet_(plan.alphabet),
        rules_(rules),
        min_support_(min_support),
        next_(tally.discoveries.begin()),
        growth_(kind_of(alphabet_).growth(alphabet_, rules)),
        forced_(alphabet_, rules),
        result_{Patterns(alphabet_), {}} {}

  Pruned run() && {
    for (u32 node = 0; node < plan_.size(); ++node) {
      if (plan_.roles[node] != Role::kPattern) continue;
      plan_.tree.spell(node, code_);
      growth_->start(code_);
      forced_.start(code_, node, next_, tally_.discoveries.end());
      extensions_.clear();
      for (u32 child = node + 1; child < plan_.tree.end[node]; child = plan_.tree.end[child]) {
        gather(child);
      }
      if (rules_.blanket) note_best_extension(plan_.indexes[node]);
      if (forced_.any()) result_.best_extensions.emplace_back(plan_.indexes[node], ~u64{0});
      add_children(node);
    }
    result_.children.tree.link(alphabet_);
    return std::move(result_);
  }

 private:
  void gather(u32 child) {
    Role role = plan_.roles[child];
    if (role < Role::kWildcard) {
      require(plan_.tree.nodes[child].step.type != kAnyType, "a plan was partly answered");
      Count count = tally_.counts[child];
      count.whole -= most_lacking(child);
      if (role == Role::kDeferred || count.graphs >= min_support_) {
        extensions_.push_back({plan_.tree.nodes[child].step, role, count});
      }
      return;
    }
    for (; next_ != tally_.discoveries.end() && next_->node == child; ++next_) {
      require(next_->step.type < alphabet_.edge_types(), "a tally holds an unknown edge");
      if (next_->graphs >= min_support_ && growth_->explores(next_->step)) {
        extensions_.push_back({next_->step, Role::kUntested, next_->against(tally_.counts[child])});
      }
    }
  }

  // Where a match may lack edges, a candidate's discoveries count the graphs that never show each.
  u64 most_lacking(u32 candidate) {
    u64 most = 0;
    for (; next_ != tally_.discoveries.end() && next_->node == candidate; ++next_)
      most = std::max(most, next_->graphs);
    return most;
  }

  void note_best_extension(u32 index) {
    u64 best = 0;
    bool has_forced = false;
    for (const Extension& extension : extensions_) {
      if (!growth_->keeps_reportable(extension.step)) continue;
      best = std::max(best, extension.count.graphs);
      has_forced |= extension.count.not_missed() != 0;
    }
    result_.forced += has_forced;
    result_.best_extensions.emplace_back(index, best);
  }

  void add_children(u32 pattern) {
    const auto& chosen = forced_.keep(growth_->children(extensions_));
    if (chosen.empty()) return;
    Patterns& children = result_.children;
    u32 first = children.extensions.size();
    if (growth_->inherits()) {
      for (const Extension& extension : extensions_) children.extensions.push_back(extension.step);
    }
    u32 end = children.extensions.size();
    for (auto [step, role, count] : chosen) {
      code_.push_back(step);
      u32 node = children.tree.append(code_);
      u64 support = kind_of(alphabet_).support(count, min_support_);
      children.entries.push_back({support, count.rows, node, plan_.indexes[pattern], first, end});
      auto counted = tally_.occurrences.find({pattern, step.bits()});
      if (counted != tally_.occurrences.end())
        children.set_support(children.size() - 1, counted->second);
      code_.pop_back();
    }
  }

  const Plan& plan_;
  const Tally& tally_;
  const Alphabet& alphabet_;
  Rules rules_;
  u64 min_support_;
  std::vector<Discovery>::const_iterator next_;
  std::unique_ptr<Growth> growth_;
  ForcedSteps forced_;
  Code code_;
  std::vector<Extension> extensions_;
  Pruned result_;
};

}  // namespace

Pruned prune(const Plan& plan, const Tally& tally, Rules rules, u64 min_support) {
  require(tally.counts.size() == plan.size(), "a tally does not fit its plan");
  return Pruner(plan, tally, rules, min_support).run();
}

}  // namespace oofsg
