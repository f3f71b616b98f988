// Finds twins among the vertices that a search meets, so that one failure can stand for them all.
// Swapping two twins maps the graph onto itself. It may miss a pair, but never claims a false one.
#pragma once

#include "base/numbering.h"
#include "search/pairs/pair_graph.h"

namespace oofsg {

class VertexTwins {
 public:
  explicit VertexTwins(PairGraph& graph) : graph_(graph) {}

  void forget();
  // Makes the vertex known as a twin of those that are met later.
  void meet(u32 vertex) { number_of(vertex); }

  // Whether `test` holds of some lower twin that has been met.
  template <class Test>
  bool any_lower(u32 vertex, Test test) {
    u32 own = number_of(vertex);
    for (u32 at = met_[met_[own].head].lowest; at != kNone && vertices_[at] < vertex;
         at = met_[at].next) {
      if (test(vertices_[at])) return true;
    }
    return false;
  }

 private:
  // All three are numbers in `vertices_`.
  struct Met {
    u32 head;    // the first of its class to be met
    u32 lowest;  // of a head's class
    u32 next;    // the next higher one of its class, or kNone
  };

  u32 number_of(u32 vertex) {
    u32 number = vertices_.find(vertex);
    return number != kNone ? number : add(vertex);
  }
  u32 add(u32 vertex);
  bool is_twin_of_latest(u32 vertex, u32 other);
  void enter(u32 number, u32 head);

  PairGraph& graph_;
  Numbering vertices_, hashes_;
  std::vector<Met> met_;
  std::vector<u32> first_with_hash_;
  std::vector<Arc> latest_;  // the arcs of the vertex that is being added
};

}  // namespace oofsg
