// Where a connected pattern can lie in a graph, once the image of its root is chosen. The pattern
// is a set of the edges of a host graph, and keeps the host's numbers.
#pragma once

#include "base/bipartite.h"
#include "pattern/solver/solver.h"
#include "search/ahead/effort.h"
#include "search/ahead/small_graph.h"

namespace oofsg::ahead {

class Placement {
 public:
  explicit Placement(Effort& effort) : effort_(effort), solver_(pacer_) {}

  // The root must be an end of one of the edges.
  void set_pattern(const SmallGraph& host, const BitSet& edges, u32 root);
  // The same, with a root that has few images.
  void set_pattern(const SmallGraph& host, const BitSet& edges, const Alphabet& alphabet);

  // Finds the domains: the vertices of the graph that each of the pattern's may map to. False if
  // that already shows that no embedding maps the root to `image`.
  bool narrow(const SmallGraph& graph, u32 image);

  // After `narrow`: whether there is such an embedding. If so, `images` has it. Of the images that
  // a vertex may have, those with a higher `promise(source, vertex, image)` are tried first.
  template <class Promise>
  bool embed(Promise promise);

  bool is_in(const SmallGraph& graph);

  // The edges of the graph that every embedding uses, as far as the domains show. Nothing if they
  // show that there is none.
  std::optional<BitSet> edges_always_used(const SmallGraph& graph);

  const SmallGraph& pattern() const { return pattern_; }
  const std::vector<u32>& vertices() const { return order_; }  // breadth-first, from the root
  bool has_vertex(u32 vertex) const { return pattern_[vertex].size(); }
  const std::vector<u32>& domain(u32 vertex) const { return domains_[vertex]; }
  bool may_map(u32 vertex, u32 image) const { return in_domain_[vertex].has(image); }
  // Whether a domain consists of this vertex of the graph alone.
  bool is_pinned(u32 image) const { return pinned_.has(image); }

  std::vector<u32> images;  // per vertex of the host; kNone outside the pattern

 private:
  struct Reached {
    u32 from, type;
  };
  struct Choice {
    u32 promise, image;
  };
  enum Outcome { kFound, kRefuted, kGivenUp };

  bool spread(u32 image);
  bool revise(u32 vertex, bool& changed);
  bool has_room_for_neighbours(u32 vertex, u32 image);
  bool agrees_with_placed(u32 vertex, u32 image) const;
  template <class Promise>
  Outcome backtrack(u32 placed, Promise& promise);
  bool solve();

  Effort& effort_;
  Pacer pacer_;
  Solver solver_;
  Bipartite bipartite_;
  SmallGraph pattern_;
  const SmallGraph* graph_ = nullptr;
  std::vector<u32> order_;
  std::vector<Reached> reached_;  // per vertex of the host
  std::vector<std::vector<u32>> domains_;
  std::vector<BitSet> in_domain_;
  BitSet pinned_, used_;
  std::vector<Choice> choices_;  // a range for each depth of the backtracking
  u64 tries_left_ = 0;
};

template <class Promise>
bool Placement::embed(Promise promise) {
  images.assign(pattern_.size(), kNone);
  used_ = {};
  used_.add(images[order_[0]] = domains_[order_[0]][0]);
  choices_.clear();
  tries_left_ = 16 * order_.size() + 200;  // The solver costs about as much as this many.
  Outcome outcome = backtrack(1, promise);
  return outcome == kGivenUp ? solve() : outcome == kFound;
}

template <class Promise>
Placement::Outcome Placement::backtrack(u32 placed, Promise& promise) {
  if (placed == order_.size()) return kFound;
  if (tries_left_-- == 0) return kGivenUp;
  u32 vertex = order_[placed];
  auto [from, type] = reached_[vertex];
  size_t first = choices_.size();
  Arcs arcs = (*graph_)[images[from]].of_type(type);
  effort_.spend(3 + arcs.size());
  for (Arc arc : arcs) {
    if (may_map(vertex, arc.target) && !used_.has(arc.target) &&
        agrees_with_placed(vertex, arc.target))
      choices_.push_back({0, arc.target});
  }
  size_t last = choices_.size();
  if (last - first > 1) {
    for (size_t at = first; at < last; ++at)
      choices_[at].promise = promise(from, vertex, choices_[at].image);
    std::sort(choices_.begin() + first, choices_.end(), [](Choice a, Choice b) {
      return a.promise != b.promise ? a.promise > b.promise : a.image < b.image;
    });
  }
  for (size_t at = first; at < last; ++at) {
    used_.add(images[vertex] = choices_[at].image);
    if (Outcome outcome = backtrack(placed + 1, promise); outcome != kRefuted) return outcome;
    used_.remove(images[vertex]);
    images[vertex] = kNone;
  }
  choices_.resize(first);
  return kRefuted;
}

}  // namespace oofsg::ahead
