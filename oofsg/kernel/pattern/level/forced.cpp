#include "pattern/level/forced.h"

#include <algorithm>

#include "pattern/connected/forms.h"
#include "pattern/trees/trees.h"

namespace oofsg {

ForcedSteps::ForcedSteps(const Alphabet& alphabet, Rules rules)
    : alphabet_(alphabet), rules_(rules) {
  rules_.blanket = true;
}

void ForcedSteps::start(const Code& code, u32 node, Next& next, Next end) {
  code_ = &code;
  forced_.clear();
  Next first = next;
  while (next != end && next->node == node) ++next;
  if (next - first < 2) return;
  require(next[-1].step == kEveryGraph, "a tally does not say where steps are forced");
  bool is_tree = &alphabet_.spelling == &tree_grammar(is_ordered(alphabet_));
  if (!is_tree && !pruning_) pruning_ = kind_of(alphabet_).growth(alphabet_, rules_);
  if (!is_tree) pruning_->start(code);
  u32 vertices = 0;
  for (Step step : code) vertices = std::max<u32>(vertices, step.to + 1);
  for (; first + 1 != next; ++first) {
    Step step = first->step;
    require(step.type < alphabet_.edge_types(), "a tally holds an unknown edge");
    if (first->graphs != next[-1].graphs) continue;
    Count count;
    if (is_tree) {
      require(step.from <= code.size() || step.from == kAboveTheRoot, "a forced step does not fit");
    } else {
      require(step.from <= step.to && step.from < vertices && step.to <= vertices,
              "a forced step does not fit");
      bool adds = step.to == vertices;
      if (rules_.shape == Shape::kTree && !(adds && first->rows >> kBridge & 1)) continue;
      if (!pruning_->keeps_reportable(step)) continue;
      if (!adds && rules_.form == Form::kDepthFirst)
        step = {step.to, step.from, alphabet_.types[step.type].reverse};
      count.miss_all_but(first->rows);
    }
    forced_.push_back({step, Role::kDeferred, count});
  }
}

const std::vector<Extension>& ForcedSteps::keep(const std::vector<Extension>& children) {
  if (forced_.empty()) return children;
  kept_.clear();
  pruning_ ? keep_connected(children) : keep_trees(children);
  return kept_;
}

// The children and the forced steps make as much of a blanket as its pruning needs.
void ForcedSteps::keep_connected(const std::vector<Extension>& children) {
  blanket_ = children;
  for (Extension& child : blanket_) {
    child.role = Role::kCanonical;
    child.count.miss_all_but(0);
  }
  for (const Extension& forced : forced_) {
    auto end = blanket_.begin() + children.size();
    auto same =
        std::find_if(blanket_.begin(), end, [&](auto& it) { return it.step == forced.step; });
    if (same == end) {
      blanket_.push_back(forced);
    } else {
      std::copy_n(forced.count.misses, kGuarantees, same->count.misses);
    }
  }
  kept_ = pruning_->children(blanket_);
}

// A tree grows only at the end of its code. So it must take a forced step before it moves on from
// that place, and nothing closed grows from it if it has moved on already (Chi et al.,
// CMTreeMiner).
void ForcedSteps::keep_trees(const std::vector<Extension>& children) {
  TreeOutline outline;
  outline.read(*code_, alphabet_);
  const std::vector<u32>& path = outline.path;
  u64 least = 0;
  for (const Extension& forced : forced_) {
    Step step = forced.step;
    u32 depth = std::find(path.begin(), path.end(), step.from) - path.begin();
    if (depth == path.size()) return;
    if (is_ordered(alphabet_)) {
      if (step.to < std::count(outline.parents.begin(), outline.parents.end(), step.from)) return;
      step.type = 0;
    } else if (depth + 1 < path.size() && step.type > (*code_)[path[depth + 1] - 1].type) {
      return;
    }
    least = std::max(least, Step(depth, depth + 1, step.type).bits());
  }
  for (const Extension& child : children) {
    if (child.step.bits() >= least) kept_.push_back(child);
  }
}

}  // namespace oofsg
