// Which steps a run lets follow a code: its canonical form, its shape and its size. These
// tests are cheap and err on one side only: they never refuse a step of a canonical code.
#pragma once

#include <algorithm>

#include "pattern/connected/links.h"
#include "pattern/connected/step_rule.h"

namespace oofsg {

// A connected pattern that is about to be extended.
template <class TheForm>
class NextSteps {
 public:
  NextSteps(const Alphabet& alphabet, Rules rules, std::unique_ptr<StepRule> of_kind)
      : rule(std::move(of_kind)), alphabet_(alphabet), rules_(rules) {}

  void start(const Code& code) {
    outline.trace<TheForm>(code, alphabet_);
    if (rules_.blanket) code_ = code;
    if (rules_.bounds.max_degree != kNone) links_.load(code, outline.size());
    if (rule) rule->start(code, outline);
  }

  // Whether the step is worth counting. A blanket takes every edge that the pattern lacks.
  bool explores(Step step) {
    if (!rules_.blanket || !admits(step)) return allows(step);
    Step reversed(step.to, step.from, alphabet_.types[step.type].reverse);
    return step.to == outline.size() || std::none_of(code_.begin(), code_.end(), [&](Step edge) {
             return edge == step || edge == reversed;
           });
  }

  // False only if no canonical code continues this one with `step`, now or later.
  bool allows(Step step) {
    u32 from_either_end = std::min(step.type, alphabet_.types[step.type].reverse);
    return admits(step) && from_either_end >= outline.first.type &&
           TheForm::allows(outline, step, alphabet_) && (!rule || rule->allows(step));
  }

  // The part of `explores` that holds for every type.
  bool admits(Step step) {
    if (step.from >= outline.size() || step.to > outline.size()) return false;
    bool adds = step.to == outline.size();
    if (rules_.blanket) return adds || rules_.shape != Shape::kTree;
    if (!outline.vertices[step.from].source) return false;
    if (adds && outline.size() >= rules_.max_vertices) return false;
    if (rules_.bounds.max_degree != kNone && !keeps_degrees(step, adds)) return false;
    if (rule && !rule->admits(step)) return false;
    switch (rules_.shape) {
      case Shape::kTree:
        return adds;
      case Shape::kPath:
        return adds && outline.vertices[step.from].degree < 2;
      default:
        return true;
    }
  }

  // Whether the code of `edges` steps that ends with `step` must prove canonical.
  bool must_test(Step step, size_t edges) const {
    return !rule || rule->must_test(outline.size() + (step.to == outline.size()), edges);
  }

  Outline outline;
  std::unique_ptr<StepRule> rule;  // null if the kind has none

 private:
  bool keeps_degrees(Step step, bool adds) const {
    auto has_room = [&](u32 at) { return links_.degrees[at] < rules_.bounds.max_degree; };
    if (adds) return has_room(step.from);
    return step.from == step.to || links_.joins(step.from, step.to) ||
           (has_room(step.from) && has_room(step.to));
  }

  const Alphabet& alphabet_;
  Rules rules_;
  Code code_;    // for a blanket
  Links links_;  // for a bound on degrees
};

}  // namespace oofsg
