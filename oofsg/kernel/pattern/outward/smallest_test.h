// Tests whether a code is the smallest of those that begin with a query's steps. It lays the code
// over its own pattern in every way, and looks for a smaller step that one of those leaves open.
#pragma once

#include <utility>

#include "pattern/connected/forms.h"

namespace oofsg {

class SmallestAfterQuery {
 public:
  enum Verdict { kSmallest, kLarger, kUnsettled };

  SmallestAfterQuery(const Alphabet& alphabet, size_t query_steps)
      : alphabet_(alphabet), query_steps_(query_steps) {}

  // A pattern with very many symmetries is left unsettled.
  Verdict test(const Code& code, u32 vertices) {
    code_ = &code;
    if (ends_.size() < vertices) ends_.resize(vertices);
    for (u32 vertex = 0; vertex < vertices; ++vertex) ends_[vertex].clear();
    for (u32 edge = 0; edge < code.size(); ++edge) {
      auto [from, to, type] = code[edge];
      ends_[from].push_back({to, type, edge});
      if (from != to) ends_[to].push_back({from, alphabet_.types[type].reverse, edge});
    }
    used_.assign(code.size(), 0);
    position_of_.assign(vertices, kNone);
    tries_left_ = kTriesPerEdge * code.size();
    for (u32 vertex = 0; vertex < vertices; ++vertex) {
      vertex_at_.assign(1, vertex);
      position_of_[vertex] = 0;
      if (Verdict verdict = lay(0); verdict != kSmallest) return verdict;
      position_of_[vertex] = kNone;
    }
    return kSmallest;
  }

 private:
  static constexpr size_t kTriesPerEdge = 200;  // These take about as long as a canonical code.

  struct End {
    u32 target, type, edge;
  };

  u32 position_or_next(u32 vertex) const {
    return position_of_[vertex] == kNone ? vertex_at_.size() : position_of_[vertex];
  }

  bool leaves_a_smaller_step(size_t index) const {
    Step wanted = (*code_)[index];
    u32 first = index == query_steps_ ? 0 : (*code_)[index - 1].from;
    for (u32 from = first; from <= wanted.from; ++from) {
      for (End end : ends_[vertex_at_[from]]) {
        Step open(from, position_or_next(end.target), end.type);
        if (!used_[end.edge] && BreadthFirst::rank(open) < BreadthFirst::rank(wanted)) return true;
      }
    }
    return false;
  }

  // Lays the steps from `index` on.
  Verdict lay(size_t index) {
    if (index == code_->size()) return kSmallest;
    if (index >= query_steps_ && leaves_a_smaller_step(index)) return kLarger;
    Step step = (*code_)[index];
    bool adds = step.to == vertex_at_.size(), tried_a_leaf = false;
    for (End end : ends_[vertex_at_[step.from]]) {
      if (used_[end.edge] || end.type != step.type || position_or_next(end.target) != step.to) {
        continue;
      }
      // Leaves on edges of one type can be swapped, so the first stands for all.
      if (adds && ends_[end.target].size() == 1 && std::exchange(tried_a_leaf, true)) continue;
      if (tries_left_-- == 0) return kUnsettled;
      used_[end.edge] = 1;
      if (adds) vertex_at_.push_back(end.target);
      position_of_[end.target] = step.to;
      if (Verdict verdict = lay(index + 1); verdict != kSmallest) return verdict;
      if (adds) {
        position_of_[end.target] = kNone;
        vertex_at_.pop_back();
      }
      used_[end.edge] = 0;
    }
    return kSmallest;
  }

  const Alphabet& alphabet_;
  size_t query_steps_;
  const Code* code_ = nullptr;
  std::vector<std::vector<End>> ends_;  // per vertex of the pattern
  std::vector<u8> used_;                // per edge
  std::vector<u32> vertex_at_, position_of_;
  size_t tries_left_ = 0;
};

}  // namespace oofsg
