// Which steps a run lets follow a code: its canonical form, its shape and its size. These
// tests are cheap and err on one side only: they never refuse a step of a canonical code.
#pragma once

#include <algorithm>

#include "pattern/connected/forms.h"

namespace oofsg {

// A connected pattern that is about to be extended.
template <class TheForm>
class NextSteps {
 public:
  NextSteps(const Alphabet& alphabet, Rules rules) : alphabet_(alphabet), rules_(rules) {}

  void start(const Code& code) {
    outline.trace<TheForm>(code, alphabet_);
    if (rules_.blanket) code_ = code;
    if (rules_.shape != Shape::kClique) return;
    u32 link = alphabet_.types[code[0].type].link;
    has_one_link_ = alphabet_.direction == Direction::kIgnored &&
                    std::all_of(code.begin(), code.end(),
                                [&](Step step) { return alphabet_.types[step.type].link == link; });
    std::vector<u8> joined(outline.size() * outline.size());
    for (Step step : code)
      joined[std::min(step.from, step.to) * outline.size() + std::max(step.from, step.to)] = 1;
    missing_.clear();
    for (u32 a = 0; a < outline.size(); ++a) {
      for (u32 b = a + 1; b < outline.size(); ++b) {
        if (!joined[a * outline.size() + b]) missing_.emplace_back(a, b);
      }
    }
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
           TheForm::allows(outline, step, alphabet_) &&
           (rules_.shape != Shape::kClique || leaves_types(step));
  }

  // The part of `explores` that holds for every type.
  bool admits(Step step) {
    if (step.from >= outline.size() || step.to > outline.size()) return false;
    bool adds = step.to == outline.size();
    if (rules_.blanket) return adds || rules_.shape != Shape::kTree;
    if (!outline.vertices[step.from].source) return false;
    if (adds && outline.size() >= rules_.max_vertices) return false;
    switch (rules_.shape) {
      case Shape::kTree:
        return adds;
      case Shape::kPath:
        return adds && outline.vertices[step.from].degree < 2;
      case Shape::kClique:
        return leads_to_a_clique(step, adds);
      default:
        return true;
    }
  }

  // Whether the code of `edges` steps that ends with `step` must prove canonical. Near-cliques are
  // the hardest of all to test. They are never reported, and if all edges are alike there is only
  // one way to each clique.
  bool must_test(Step step, size_t edges) const {
    size_t vertices = outline.size() + (step.to == outline.size());
    return !has_one_link_ || 2 * edges == vertices * (vertices - 1);
  }

  Outline outline;

 private:
  // The source's other missing edges need types with which they can still come after this step.
  bool leaves_types(Step step) const {
    u32 end = alphabet_.type_starts[outline.vertices[step.from].label + 1];
    return std::all_of(missing_.begin(), missing_.end(), [&](std::pair<u32, u32> pair) {
      if (pair.first != step.from || pair.second == step.to || TheForm::kClosesBackwards)
        return true;
      for (u32 type = step.type + (pair.second < step.to); type < end; ++type) {
        if (alphabet_.types[type].target == outline.vertices[pair.second].label) return true;
      }
      return false;
    });
  }

  bool leads_to_a_clique(Step step, bool adds) const {
    std::pair<u32, u32> own = std::minmax<u32>({step.from, step.to});
    auto remains_possible = [&](std::pair<u32, u32> pair) {
      return pair == own || TheForm::can_join_later(step, pair.first, pair.second);
    };
    for (u32 old = 0; adds && old < step.to; ++old) {
      if (!remains_possible({old, step.to})) return false;
    }
    return std::all_of(missing_.begin(), missing_.end(), remains_possible) &&
           (adds || std::binary_search(missing_.begin(), missing_.end(), own));
  }

  const Alphabet& alphabet_;
  Rules rules_;
  bool has_one_link_ = false;  // for a clique: whether its edges differ only in their ends
  Code code_;                  // for a blanket
  std::vector<std::pair<u32, u32>> missing_;  // for a clique: the pairs not yet joined
};

}  // namespace oofsg
