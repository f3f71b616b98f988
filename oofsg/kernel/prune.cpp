#include "prune.h"

#include "canonical.h"

namespace oofsg {
namespace {

struct Extension {
  Step step;
  Role role;
  Count count;
};

template <class TheForm>
class Pruner {
 public:
  Pruner(const Plan& plan, const Tally& tally, Rules rules, u64 min_support)
      : plan_(plan),
        tally_(tally),
        alphabet_(plan.alphabet),
        rules_(rules),
        min_support_(min_support),
        next_(tally.discoveries.begin()),
        growth_(alphabet_, rules),
        canonical_(alphabet_),
        result_{Patterns(alphabet_), {}} {}

  Pruned run() && {
    for (u32 node = 0; node < plan_.size(); ++node) {
      if (plan_.roles[node] != Role::kPattern) continue;
      plan_.tree.spell(node, code_);
      if (!alphabet_.linear()) growth_.start(code_);
      extensions_.clear();
      last_rank_ = ~u64{0};
      for (u32 child = node + 1; child < plan_.tree.end[node]; child = plan_.tree.end[child]) {
        gather(node, child);
      }
      if (!rules_.blanket || weigh_blanket(node)) add_children(node);
    }
    result_.children.tree.link(alphabet_);
    return std::move(result_);
  }

 private:
  using Found = std::vector<Discovery>::const_iterator;

  u64 rank(Step step) const { return alphabet_.linear() ? step.bits() : TheForm::rank(step); }

  void gather(u32 pattern, u32 child) {
    Role role = plan_.roles[child];
    if (role < Role::kWildcard) {
      require(plan_.tree.nodes[child].step.type != kAnyType, "a plan was partly answered");
      if (role == Role::kDeferred || tally_.counts[child].graphs >= min_support_) {
        extensions_.push_back({plan_.tree.nodes[child].step, role, tally_.counts[child]});
      }
      return;
    }
    for (; next_ != tally_.discoveries.end() && next_->node == child; ++next_) {
      Step step = next_->step;
      require(step.type < alphabet_.edge_types(), "a tally holds an unknown edge");
      if (next_->count.graphs < min_support_) continue;
      if (alphabet_.linear() ? linear_fits(pattern, step) : growth_.explores(step)) {
        role = alphabet_.linear() ? Role::kCanonical : Role::kUntested;
        extensions_.push_back({step, role, next_->against(tally_.counts[child])});
      }
    }
  }

  bool linear_fits(u32 pattern, Step step) const {
    LinearStep ends(step, alphabet_);
    return u32{plan_.tree.vertices[pattern]} + ends.new_left + ends.new_right <=
           rules_.max_vertices;
  }

  // Takigawa and Mamitsuka's pruning. An edge that extends every instance, and is a bridge or
  // closes a cycle, is in every closed pattern that grows from here. Returns false if those edges
  // give a smaller code (left blanket); else only steps up to the first of them may follow (right).
  bool weigh_blanket(u32 pattern) {
    u64 best = 0;
    u32 count = growth_.outline.size(), grown = count;
    std::vector<Step> edges = code_;
    for (auto [step, role, counted] : extensions_) {
      best = std::max(best, counted.graphs);
      if (counted.misses || edges.size() > kMaxEdges) continue;
      last_rank_ = std::min(last_rank_, rank(step));
      edges.emplace_back(step.from, step.to == count ? grown++ : step.to, step.type);
    }
    result_.best_extensions.emplace_back(plan_.indexes[pattern], best);
    if (edges.size() == code_.size()) return true;
    Code smallest = canonical_.smallest(edges);
    return std::equal(code_.begin(), code_.end(), smallest.begin());
  }

  void add_children(u32 pattern) {
    std::sort(extensions_.begin(), extensions_.end(),
              [&](auto& a, auto& b) { return rank(a.step) < rank(b.step); });
    Patterns& children = result_.children;
    bool inherited = !alphabet_.linear();
    u32 children_before = children.size(), first = children.extensions.size();
    u32 end = first + (inherited ? extensions_.size() : 0);
    for (auto [step, role, count] : extensions_) {
      if (role == Role::kDeferred || rank(step) > last_rank_) continue;
      if (rules_.blanket && !growth_.allows(step)) continue;
      code_.push_back(step);
      if (role == Role::kCanonical || !growth_.must_test(step, code_.size()) ||
          canonical_.is_smallest(code_)) {
        u32 node = children.tree.append(code_);
        children.entries.push_back(
            {count.graphs, count.rows, node, plan_.indexes[pattern], first, end});
      }
      code_.pop_back();
    }
    if (!inherited || children.size() == children_before) return;
    for (const Extension& extension : extensions_) children.extensions.push_back(extension.step);
  }

  const Plan& plan_;
  const Tally& tally_;
  const Alphabet& alphabet_;
  Rules rules_;
  u64 min_support_;
  Found next_;
  Growth<TheForm> growth_;
  Canonical<TheForm> canonical_;
  Code code_;
  std::vector<Extension> extensions_;
  u64 last_rank_ = 0;  // of the largest step that may follow the current pattern
  Pruned result_;
};

}  // namespace

Pruned prune(const Plan& plan, const Tally& tally, Rules rules, u64 min_support) {
  require(tally.counts.size() == plan.size(), "a tally does not fit its plan");
  return with_form(rules.form, [&](auto form) {
    return Pruner<decltype(form)>(plan, tally, rules, min_support).run();
  });
}

}  // namespace oofsg
