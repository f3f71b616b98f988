// Which steps a run lets follow a code: its canonical form, its shape and its size.
#pragma once

#include <algorithm>

#include "forms.h"

namespace oofsg {

enum class Shape : u8 { kAny, kTree, kPath, kClique };

struct Rules {
  Form form;
  Shape shape;
  u32 max_vertices;
  bool blanket;  // count every extension, and prune what cannot lead to a closed pattern
};

// A connected pattern that is about to be extended.
template <class TheForm>
class Growth {
 public:
  Growth(const Alphabet& alphabet, Rules rules) : alphabet_(alphabet), rules_(rules) {}

  void start(const Code& code) {
    outline.trace<TheForm>(code, alphabet_);
    if (rules_.blanket) code_ = code;
    if (rules_.shape != Shape::kClique) return;
    adjacent_.assign(outline.size() * outline.size(), 0);
    for (Step step : code) pair(step.from, step.to) = 1;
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
           TheForm::allows(outline, step, alphabet_);
  }

  // The part of `explores` that holds for every type.
  bool admits(Step step) {
    if (step.from >= outline.size() || step.to > outline.size()) return false;
    if (rules_.blanket) return true;
    bool adds = step.to == outline.size();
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

  Outline outline;

 private:
  u8& pair(u32 a, u32 b) { return adjacent_[std::min(a, b) * outline.size() + std::max(a, b)]; }

  bool leads_to_a_clique(Step step, bool adds) {
    if (step.from == step.to || (!adds && pair(step.from, step.to))) return false;
    auto [low, high] = std::minmax(step.from, step.to);
    for (u32 b = 1; b < outline.size() + adds; ++b) {
      for (u32 a = 0; a < b; ++a) {
        bool joined = (a == low && b == high) || (b < outline.size() && pair(a, b));
        if (!joined && !TheForm::can_join_later(step, a, b)) return false;
      }
    }
    return true;
  }

  const Alphabet& alphabet_;
  Rules rules_;
  Code code_;                 // for a blanket
  std::vector<u8> adjacent_;  // for a clique
};

}  // namespace oofsg
