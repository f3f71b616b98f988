// The StepRule for cliques. A canonical form fixes the order in which edges are added, so a code
// that has passed over a pair of vertices may never be able to join them. This rule refuses the
// steps after which a code can no longer become a clique.
#pragma once

#include <algorithm>

#include "pattern/connected/step_rule.h"

namespace oofsg {

template <class TheForm>
class CliqueSteps : public StepRule {
 public:
  explicit CliqueSteps(const Alphabet& alphabet) : alphabet_(alphabet) {}

  void start(const Code& code, const Outline& outline) override {
    outline_ = &outline;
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

  // The source's other missing edges need types with which they can still come after this step.
  bool allows(Step step) const override {
    u32 end = alphabet_.type_starts[outline_->vertices[step.from].label + 1];
    return std::all_of(missing_.begin(), missing_.end(), [&](std::pair<u32, u32> pair) {
      if (pair.first != step.from || pair.second == step.to || TheForm::kClosesBackwards)
        return true;
      for (u32 type = step.type + (pair.second < step.to); type < end; ++type) {
        if (alphabet_.types[type].target == outline_->vertices[pair.second].label) return true;
      }
      return false;
    });
  }

  bool admits(Step step) const override {
    bool adds = step.to == outline_->size();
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

  bool inherits(const Code&) const override { return false; }

  // Near-cliques are the hardest of all to test. They are never reported, and if all edges are
  // alike there is only one way to each clique.
  bool must_test(size_t vertices, size_t edges) const override {
    return !has_one_link_ || 2 * edges == vertices * (vertices - 1);
  }

 private:
  const Alphabet& alphabet_;
  const Outline* outline_ = nullptr;
  bool has_one_link_ = false;                 // whether its edges differ only in their ends
  std::vector<std::pair<u32, u32>> missing_;  // the pairs not yet joined
};

}  // namespace oofsg
