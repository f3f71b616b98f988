#include "pattern/connected/connected.h"

#include "pattern/connected/bounds_check.h"
#include "pattern/connected/candidates.h"
#include "pattern/connected/demand_check.h"

namespace oofsg {
namespace {

template <class TheForm>
class ConnectedCoder : public Coder {
 public:
  explicit ConnectedCoder(const Alphabet& alphabet)
      : alphabet_(alphabet), canonical_(alphabet, true) {}

  Code code_of(const PatternGraph& graph) override {
    if (graph.edges.empty()) return {Step(0, 0, alphabet_.vertex_type(graph.labels[0]))};
    return canonical_.smallest(graph.edges);
  }

  std::vector<u32> symmetries(const Code& code) override {
    std::vector<u32> factors{1};
    if (alphabet_.is_vertex(code[0].type)) return factors;
    Backtracker<TheForm> backtracker(alphabet_);
    backtracker.allow(~u64{0});
    backtracker.smallest(code);
    for (u32 orbit : backtracker.orbits()) {
      if (orbit > 1) factors.push_back(orbit);
    }
    return factors;
  }

 private:
  const Alphabet& alphabet_;
  Canonical<TheForm> canonical_;
};

template <class TheForm>
class ConnectedGrowth : public Growth {
 public:
  ConnectedGrowth(const Alphabet& alphabet, Rules rules, std::unique_ptr<StepRule> rule)
      : alphabet_(alphabet),
        rules_(rules),
        next_(alphabet, rules, std::move(rule)),
        canonical_(alphabet, rules.backtracks),
        candidates_(alphabet, rules, next_, canonical_),
        demand_(alphabet, rules.demand),
        bounds_(rules.bounds) {}

  void start(const Code& code) override { next_.start(code_ = code); }

  const std::vector<Extension>& candidates(const Patterns& patterns, u32 index, bool heavy,
                                           const SubpatternFilter* filter) override {
    return candidates_.of(patterns, index, code_, heavy, filter);
  }

  bool explores(Step step) override { return next_.explores(step); }
  bool inherits() const override { return true; }

  bool keeps_reportable(Step step) const override {
    return !alphabet_.is_ring_bond(step.type) &&
           (rules_.demand.connectivity <= 1 || step.to < next_.outline.size());
  }

  const std::vector<Extension>& children(std::vector<Extension>& frequent) override {
    std::sort(frequent.begin(), frequent.end(),
              [](auto& a, auto& b) { return TheForm::rank(a.step) < TheForm::rank(b.step); });
    children_.clear();
    for (const Extension& extension : frequent) {
      bool allowed = !rules_.blanket || next_.allows(extension.step);
      if (allowed && extension.role != Role::kDeferred && leads_somewhere(extension)) {
        children_.push_back(extension);
      }
      // A code that passed over a forced step could never take it.
      if (rules_.blanket && is_forced(extension)) break;
    }
    if (rules_.blanket && !children_.empty() && !begins_its_closure(frequent)) children_.clear();
    return children_;
  }

 private:
  bool leads_somewhere(const Extension& extension) {
    code_.push_back(extension.step);
    bool leads = (!rules_.demand || demand_.can_be_met<TheForm>(code_)) &&
                 (!rules_.bounds || may_keep_bounds()) &&
                 (extension.role == Role::kCanonical ||
                  !next_.must_test(extension.step, code_.size()) || canonical_.is_smallest(code_));
    code_.pop_back();
    return leads;
  }

  bool may_keep_bounds() {
    if (!bounds_.can_fail(code_.size())) return true;
    outline_.trace<TheForm>(code_, alphabet_);
    return bounds_.can_be_met(code_, outline_, rules_);
  }

  // An edge that extends every instance, under one Guarantee, is in every closed pattern that grows
  // from here. For bridges and cycles that is Takigawa and Mamitsuka's pruning.
  // Under a demand, that holds only if the edge cannot spoil a pattern that meets it. An edge to a
  // unique end may close a cycle in a larger pattern, so a tree is bound only by bridges.
  bool is_forced(const Extension& extension) const {
    if (rules_.shape == Shape::kTree && extension.count.misses[kBridge]) return false;
    return extension.count.not_missed() && keeps_reportable(extension.step);
  }

  // False if the forced edges give a smaller code, so that the closure is reached another way.
  bool begins_its_closure(const std::vector<Extension>& blanket) {
    constexpr u32 kMostAtASource = 3;  // later ones seldom tell more, and a hub has hundreds
    u32 count = next_.outline.size(), grown = count;
    std::vector<Step> edges = code_;
    unique_ends_.clear();
    positions_.clear();
    taken_.assign(count, 0);
    for (const Extension& extension : blanket) {
      Step step = extension.step;
      if (!is_forced(extension) || edges.size() > kMaxEdges) continue;
      if (alphabet_.types[step.type].target < next_.outline.vertices[0].label) return false;
      if (++taken_[step.from] > kMostAtASource) continue;
      if (step.to == count && extension.count.misses[kUniqueEnd]) {
        step.to = grown++;
      } else if (step.to == count) {
        u32 end = unique_ends_.add(alphabet_.refined_target(step.type));
        if (end == positions_.size()) positions_.push_back(grown++);
        step.to = positions_[end];
      }
      edges.push_back(step);
    }
    if (edges.size() == code_.size()) return true;
    Code smallest = canonical_.smallest(edges);
    return std::equal(code_.begin(), code_.end(), smallest.begin());
  }

  const Alphabet& alphabet_;
  Rules rules_;
  Code code_;
  NextSteps<TheForm> next_;
  Canonical<TheForm> canonical_;
  Candidates<TheForm> candidates_;
  DemandCheck demand_;
  BoundsCheck bounds_;
  Outline outline_;  // of the child whose bounds are checked
  std::vector<Extension> children_;
  std::vector<u32> taken_;      // per position: the forced edges that start there
  Numbering unique_ends_;       // the labels of the new vertices that several edges may share
  std::vector<u32> positions_;  // theirs
};

class Connected : public Grammar {
 public:
  Step first_step(u32 type, const Alphabet& alphabet) const override {
    return {0, alphabet.types[type].joins, type};
  }

  u32 vertices_after(const Step*, u32 before, Step step, const Alphabet& alphabet) const override {
    before += before == 0;
    require(step.from < before && step.to <= before, "a step uses a position that does not exist");
    if (step.type == kAnyType) return 0;
    require(alphabet.types[step.type].joins == (step.from != step.to), "a loop joins two vertices");
    return before + (step.to == before);
  }

  void build(const Code& code, const Alphabet& alphabet, PatternGraph& graph) const override {
    graph.labels.assign(1, alphabet.types[code[0].type].source);
    graph.edges.clear();
    for (Step step : code) {
      if (step.to == graph.labels.size()) graph.labels.push_back(alphabet.types[step.type].target);
      if (!alphabet.is_vertex(step.type)) graph.edges.push_back(step);
    }
  }

  std::unique_ptr<Coder> coder(const Alphabet& alphabet, Form form) const override {
    return with_form(form, [&](auto chosen) -> std::unique_ptr<Coder> {
      return std::make_unique<ConnectedCoder<decltype(chosen)>>(alphabet);
    });
  }

  std::unique_ptr<Growth> growth(const Alphabet& alphabet, Rules rules) const override {
    return connected_growth(alphabet, rules, nullptr);
  }
};

}  // namespace

std::unique_ptr<Growth> connected_growth(const Alphabet& alphabet, Rules rules,
                                         std::unique_ptr<StepRule> rule) {
  return with_form(rules.form, [&](auto chosen) -> std::unique_ptr<Growth> {
    return std::make_unique<ConnectedGrowth<decltype(chosen)>>(alphabet, rules, std::move(rule));
  });
}

std::string meets_demand(const Patterns& patterns, Demand demand) {
  DemandCheck check(patterns.alphabet, demand);
  std::string mask;
  Code code;
  for (u32 index = 0; index < patterns.size(); ++index) {
    patterns.spell(index, code);
    mask.push_back(check.is_met(code));
  }
  return mask;
}

const Grammar& connected_grammar() {
  static const Connected grammar;
  return grammar;
}

}  // namespace oofsg
