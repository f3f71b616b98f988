// Patterns with exactly one edge between every two vertices. They grow an edge a level like any
// other, and the codes between two cliques are counted only as the beginnings of the larger one.
#pragma once

#include "kinds/clique_steps.h"
#include "kinds/connected.h"

namespace oofsg {

class CliqueKind : public ConnectedKind {
 public:
  bool may_have(const Type& type) const override { return type.joins; }
  bool extends_anywhere() const override { return true; }

  // A code that grows here has no loop or parallel edge, so its size tells whether it is complete.
  bool may_report(const Code& code) const override {
    size_t last = 0;
    for (Step step : code) last = std::max<size_t>(last, step.to);
    return 2 * code.size() >= last * (last + 1);
  }

  Conditions conditions(const Code& code, Reading reading) const override {
    Conditions wanted;
    wanted.all_joined = reading == Reading::kBeginning && !may_report(code);
    return wanted;
  }

  // A plan with no candidates matches given patterns, and those need not be cliques.
  const Counting& counting(const Plan& plan) const override {
    if (CliqueCounting::has_candidates(plan)) return of_cliques_;
    return ConnectedKind::counting(plan);
  }

 protected:
  std::unique_ptr<StepRule> step_rule(const Alphabet& alphabet, Form form) const override {
    return with_form(form, [&](auto chosen) -> std::unique_ptr<StepRule> {
      return std::make_unique<CliqueSteps<decltype(chosen)>>(alphabet);
    });
  }
};

}  // namespace oofsg
