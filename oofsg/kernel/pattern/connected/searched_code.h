// The smallest code of any connected graph, found step by step: the next step is the smallest with
// which the code still embeds in the graph. The solver decides that, so branches that look alike
// are never tried in every order.
#pragma once

#include "pattern/connected/forms.h"
#include "pattern/solver/solver.h"

namespace oofsg {

template <class TheForm>
class SearchedCode {
 public:
  explicit SearchedCode(const Alphabet& alphabet) : alphabet_(alphabet), solver_(pacer_) {}

  // With `wanted`, it stops as soon as the code differs from that.
  Code smallest(const Adjacency& graph, size_t edges, const Code* wanted) {
    graph_ = &graph;
    start();
    while (code_.size() < edges && (!wanted || code_.back() == (*wanted)[code_.size() - 1])) {
      outline_.trace<TheForm>(code_, alphabet_);
      prefix_.load(code_, alphabet_);
      auto [step, vertex] = step_of_witness();
      if (!find_smaller(step) && step.to == witness_.size()) witness_.push_back(vertex);
      append(step);
    }
    return code_;
  }

 private:
  const Adjacency& graph() const { return *graph_; }

  void start() {
    u32 label =
        alphabet_.types[std::min_element(graph().arcs.begin(), graph().arcs.end())->type].source;
    Step best(0, 1, kAnyType);
    domains_.assign(1, {});
    for (u32 vertex = 0; vertex < graph().size(); ++vertex) {
      Arc arc = graph()[vertex][0];
      if (alphabet_.types[arc.type].source != label) continue;
      domains_[0].push_back(vertex);
      Step step(0, arc.target != vertex, arc.type);
      if (TheForm::rank(step) >= TheForm::rank(best)) continue;
      best = step;
      witness_ = {vertex, arc.target};
    }
    witness_.resize(best.to + 1);
    code_.clear();
    append(best);
  }

  // The smallest step in the one embedding at hand, and the vertex where it ends.
  std::pair<Step, u32> step_of_witness() {
    positions_.assign(graph().size(), witness_.size());
    for (u32 position = 0; position < witness_.size(); ++position) {
      positions_[witness_[position]] = position;
    }
    std::pair<Step, u32> best{{0, 0, 0}, kNone};
    for (u32 from = TheForm::first_source(code_.back()); best.second == kNone;
         from = TheForm::next_source(from, outline_.vertices[from].parent)) {
      require(from < witness_.size(), "a pattern is not connected");
      for (Arc arc : graph()[witness_[from]]) {
        Step step(from, positions_[arc.target], arc.type);
        if (prefix_[from].has({step.to, step.type})) continue;
        if (best.second == kNone || TheForm::rank(step) < TheForm::rank(best.first)) {
          best = {step, arc.target};
        }
      }
    }
    return best;
  }

  // Replaces `step`, and the witness, if another embedding has a smaller one.
  bool find_smaller(Step& step) {
    list_smaller(step);
    std::sort(smaller_.begin(), smaller_.end(),
              [](Step a, Step b) { return TheForm::rank(a) < TheForm::rank(b); });
    failed_.clear();
    for (Step offered : smaller_) {
      u32 to = offered.to == witness_.size() ? offered.to : first_twin(offered.to);
      Step alike(first_twin(offered.from), to, offered.type);
      if (std::find(failed_.begin(), failed_.end(), alike) != failed_.end()) continue;
      if (embeds_with(offered)) return step = offered, true;
      failed_.push_back(alike);
    }
    return false;
  }

  // Sibling leaves of one type fare alike, and the first stands for all.
  u32 first_twin(u32 position) const {
    if (position == 0 || prefix_[position].size() != 1) return position;
    Arc up = prefix_[position][0];
    for (Arc arc : prefix_[up.target].of_type(alphabet_.types[up.type].reverse)) {
      if (arc.target && prefix_[arc.target].size() == 1) return arc.target;
    }
    return position;
  }

  // The steps before `bound` for which some vertex in the source's domain has an arc to spare.
  void list_smaller(Step bound) {
    smaller_.clear();
    for (u32 from = TheForm::first_source(code_.back());;
         from = TheForm::next_source(from, outline_.vertices[from].parent)) {
      spare_.clear();
      for (u32 vertex : domains_[from]) {
        for (Arc arc : graph()[vertex]) {
          if (graph()[vertex].of_type(arc.type).size() > prefix_[from].of_type(arc.type).size()) {
            spare_.push_back(arc);
          }
        }
      }
      std::sort(spare_.begin(), spare_.end());
      for (Arcs rest{spare_.data(), spare_.data() + spare_.size()}; rest.size();) {
        Arcs alike = rest.of_type(rest[0].type);
        for (u32 to = 0; to <= witness_.size(); ++to) offer({from, to, rest[0].type}, alike, bound);
        rest.first = alike.last;
      }
      if (from == bound.from) return;
    }
  }

  void offer(Step step, Arcs spare, Step bound) {
    if (TheForm::rank(step) >= TheForm::rank(bound) || !TheForm::allows(outline_, step, alphabet_))
      return;
    if (alphabet_.types[step.type].joins == (step.from == step.to)) return;
    if (step.to < witness_.size()) {
      const std::vector<u32>& domain = domains_[step.to];
      auto reaches = [&](u32 vertex) { return spare.has({vertex, step.type}); };
      if (prefix_[step.from].has({step.to, step.type}) ||
          std::none_of(domain.begin(), domain.end(), reaches))
        return;
    }
    smaller_.push_back(step);
  }

  bool embeds_with(Step step) {
    code_.push_back(step);
    longer_.load(code_, alphabet_);
    code_.pop_back();
    for (u32 root : domains_[0]) {
      if (!solver_.embeds(longer_, 0, graph(), root, path_)) continue;
      witness_.resize(longer_.size());
      for (u32 position = 0; position < longer_.size(); ++position) {
        witness_[position] = solver_.image(position);
      }
      return true;
    }
    return false;
  }

  void append(Step step) {
    code_.push_back(step);
    u32 needed = arcs_like_the_last(code_, alphabet_);
    std::vector<u32> sources, targets;
    for (u32 vertex : domains_[step.from]) {
      Arcs arcs = graph()[vertex].of_type(step.type);
      if (arcs.size() < needed) continue;
      sources.push_back(vertex);
      for (Arc arc : arcs) targets.push_back(arc.target);
    }
    domains_[step.from] = std::move(sources);
    if (step.to < domains_.size()) return;
    std::sort(targets.begin(), targets.end());
    targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
    domains_.push_back(std::move(targets));
  }

  const Alphabet& alphabet_;
  const Adjacency* graph_ = nullptr;
  Pacer pacer_;
  Solver solver_;
  std::vector<Decision> path_;
  Code code_;
  Outline outline_;
  Adjacency prefix_, longer_;              // the code, and the code with one more step
  std::vector<u32> witness_, positions_;   // one embedding of the code, and its inverse
  std::vector<std::vector<u32>> domains_;  // per position: at least its image in every embedding
  std::vector<Arc> spare_;
  std::vector<Step> smaller_, failed_;
};

}  // namespace oofsg
