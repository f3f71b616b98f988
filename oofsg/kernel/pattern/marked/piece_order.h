// The canonical order of the vertices of a graph that may be in several pieces.
//
// An order gives each vertex a row: its edges to the earlier vertices and then its loops, by
// position and type. A vertex with no edge to an earlier one begins its row with its mark. The rows
// make the code, and the smallest code is canonical. A mark ranks after any edge, and so does the
// end of a row. So a piece is finished before the next begins, and as one more edge can only make a
// code smaller, each beginning of a canonical code is canonical.
#pragma once

#include "pattern/adjacency.h"
#include "pattern/marked/marked.h"

namespace oofsg {

// A pattern's arcs, and which of its vertices can be swapped.
class SwappableGraph {
 public:
  void load(const PatternGraph& graph, const Alphabet& alphabet) {
    labels = graph.labels;
    if (arcs.size() < size()) arcs.resize(size());
    for (u32 vertex = 0; vertex < size(); ++vertex) arcs[vertex].clear();
    for (Step edge : graph.edges) {
      arcs[edge.from].push_back({edge.to, edge.type});
      if (edge.from != edge.to)
        arcs[edge.to].push_back({edge.from, alphabet.types[edge.type].reverse});
    }
    first_twins.resize(size());
    for (u32 vertex = 0; vertex < size(); ++vertex) {
      u32 twin = 0;
      while (twin < vertex && !(first_twins[twin] == twin && are_twins(twin, vertex))) ++twin;
      first_twins[vertex] = twin;
    }
  }

  u32 size() const { return labels.size(); }
  bool has(u32 vertex, Arc wanted) const {
    return std::any_of(arcs[vertex].begin(), arcs[vertex].end(), [=](Arc arc) {
      return arc.target == wanted.target && arc.type == wanted.type;
    });
  }

  std::vector<u32> labels;
  std::vector<std::vector<Arc>> arcs;  // per vertex, in no order
  std::vector<u32> first_twins;  // per vertex: the first that it can be swapped with, or itself

 private:
  bool are_twins(u32 a, u32 b) const {
    return labels[a] == labels[b] && arcs[a].size() == arcs[b].size() &&
           std::all_of(arcs[a].begin(), arcs[a].end(), [&](Arc arc) {
             return has(b, {arc.target == a ? b : arc.target == b ? a : arc.target, arc.type});
           });
  }
};

class PieceOrder {
 public:
  explicit PieceOrder(const Alphabet& alphabet) : alphabet_(alphabet) {}

  // Whether the graph's own numbering of its vertices is canonical. If so, `orbits` are set.
  bool is_canonical(const SwappableGraph& graph) {
    graph_ = &graph;
    best_.resize(graph.size());
    std::iota(best_.begin(), best_.end(), 0);
    if (rows_.size() < graph.size()) rows_.resize(graph.size());
    return !finds_smaller();
  }

  Code smallest(const SwappableGraph& graph) {
    for (bool is_best = is_canonical(graph); !is_best; is_best = !finds_smaller())
      finish_greedily();
    Code code;
    for (u32 position = 0; position < graph.size(); ++position) {
      for (u64 key : rows_[position]) {
        if (key != kEnd) code.emplace_back(std::min<u32>(key >> 32, position), position, u32(key));
      }
    }
    return code;
  }

  std::vector<u32> orbits;  // their product counts the automorphisms

 private:
  enum Outcome { kSmaller, kEqual, kLarger };
  using Row = std::vector<u64>;
  static constexpr u64 kEnd = ~u64{0}, kMarkRank = u64{0xFFFF} << 32;

  // As if the vertex came next after `order_`.
  void spell_row(u32 vertex, Row& row) const {
    row.clear();
    bool is_joined = false;
    for (Arc arc : graph_->arcs[vertex]) {
      u64 position = arc.target == vertex ? order_.size() : positions_[arc.target];
      if (position == kNone) continue;
      is_joined |= arc.target != vertex;
      row.push_back(position << 32 | alphabet_.types[arc.type].reverse);
    }
    std::sort(row.begin(), row.end());
    if (!is_joined) row.insert(row.begin(), kMarkRank | mark_of(graph_->labels[vertex], alphabet_));
    row.push_back(kEnd);
  }

  void restart() {
    order_.clear();
    positions_.assign(graph_->size(), kNone);
  }
  void place(u32 vertex) {
    positions_[vertex] = order_.size();
    order_.push_back(vertex);
  }

  // The unplaced vertices that this one stands for: its twins if it is their first, and else none.
  u32 stands_for(u32 vertex) const {
    if (positions_[vertex] != kNone) return 0;
    u32 first = graph_->first_twins[vertex], count = 0;
    for (u32 other = first; other < graph_->size(); ++other) {
      if (graph_->first_twins[other] != first || positions_[other] != kNone) continue;
      if (other < vertex) return 0;
      ++count;
    }
    return count;
  }

  // If some order beats `best_`, its beginning is left in `order_`.
  bool finds_smaller() {
    restart();
    for (u32 vertex : best_) {
      spell_row(vertex, rows_[order_.size()]);
      place(vertex);
    }
    restart();
    orbits.clear();
    for (u32 own : best_) {
      u32 orbit = 0;
      for (u32 vertex = 0; vertex < graph_->size(); ++vertex) {
        u32 twins = stands_for(vertex);
        if (twins == 0) continue;
        bool is_own = graph_->first_twins[vertex] == graph_->first_twins[own];
        Outcome outcome = is_own ? kEqual : compare_after(vertex);
        if (outcome == kSmaller) return true;
        if (outcome == kEqual) orbit += twins;
      }
      orbits.push_back(orbit);
      place(own);
    }
    return false;
  }

  // One order with the same code is an automorphism, so the other orders here repeat known ones.
  Outcome compare_after(u32 vertex) {
    spell_row(vertex, row_);
    const Row& best = rows_[order_.size()];
    if (best < row_) return kLarger;
    place(vertex);
    if (row_ < best) return kSmaller;
    Outcome outcome = order_.size() == graph_->size() ? kEqual : kLarger;
    for (u32 next = 0; next < graph_->size() && outcome == kLarger; ++next) {
      if (stands_for(next)) outcome = compare_after(next);
    }
    if (outcome == kSmaller) return kSmaller;
    order_.pop_back();
    positions_[vertex] = kNone;
    return outcome;
  }

  void finish_greedily() {
    while (order_.size() < graph_->size()) {
      u32 chosen = kNone;
      Row least{kEnd};
      for (u32 vertex = 0; vertex < graph_->size(); ++vertex) {
        if (positions_[vertex] != kNone) continue;
        spell_row(vertex, row_);
        if (row_ < least) least.swap(row_), chosen = vertex;
      }
      place(chosen);
    }
    best_ = order_;
  }

  const Alphabet& alphabet_;
  const SwappableGraph* graph_ = nullptr;
  std::vector<u32> best_;
  std::vector<Row> rows_;               // of `best_`
  std::vector<u32> order_, positions_;  // the order that is being tried, and its inverse
  Row row_;
};

}  // namespace oofsg
