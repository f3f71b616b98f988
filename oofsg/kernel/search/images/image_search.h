// Whether a vertex of a network is an image of one position of a pattern. It backtracks, and turns
// to the solver where that takes long and what lies around the vertex is small enough to copy.
#pragma once

#include "pattern/kind.h"
#include "pattern/solver/solver.h"
#include "search/anchored.h"

namespace oofsg {

template <class Graph>
class ImageSearch {
 public:
  ImageSearch(const Alphabet& alphabet, Graph& network, Pacer& pacer, bool backtracks)
      : network_(network),
        search_(alphabet, network, pacer),
        solver_(pacer),
        backtracks_(backtracks) {}

  // `sizes` says for each position about how many images it has, or is all zero.
  void prepare(const Adjacency& pattern, Conditions conditions, u32 anchor,
               const std::vector<u32>& sizes) {
    pattern_ = &pattern;
    conditions_ = conditions;
    anchor_ = anchor;
    search_.prepare(pattern, anchor, [&](u32 position, Arc) { return ~sizes[position]; });
    // Sets of images hold few vertices that lack arcs, so a test would not pay.
    search_.checks_types = sizes[anchor] == 0;
    if (conditions.exempt_from == kNone) search_.order_equal_leaves();
  }

  // `allowed(position, vertex)` must hold of every embedding. If this throws Paused, the same call
  // with the same `path` goes on.
  template <class Allowed>
  bool find(u32 vertex, Allowed allowed, std::vector<Decision>& path) {
    auto first = [] { return true; };
    search_.keeps_order = true;
    Embedding outcome = Embedding::kGivenUp;
    if (!conditions_.no_other_edges) {
      if (backtracks_ && path.empty())
        outcome = backtrack(vertex, kTriesBeforeSolving, allowed, first);
      if (outcome == Embedding::kGivenUp) outcome = solve(vertex, path);
    }
    if (outcome == Embedding::kGivenUp) outcome = backtrack(vertex, kEndless, allowed, first);
    return outcome == Embedding::kFound;
  }

  // Calls `take` with each embedding in `images`, until it returns true.
  template <class Take>
  void list(u32 vertex, Take take) {
    search_.keeps_order = false;
    backtrack(vertex, kEndless, [](u32, u32) { return true; }, take);
  }

  // Of the embedding that was last found.
  const std::vector<u32>& images() const { return search_.images; }

 private:
  // Around a hub the solver has much to copy, so backtracking is given long.
  static constexpr u64 kTriesBeforeSolving = 20'000, kEndless = ~u64{0};
  static constexpr u64 kMostCopied = 1 << 20;  // arcs that the solver may read: up to 20 MB

  template <class Allowed, class Take>
  Embedding backtrack(u32 vertex, u64 tries, Allowed allowed, Take take) {
    auto suits = [&](u32 position) {
      return !conditions_.no_other_edges || !has_other_edge(position);
    };
    return search_.from(vertex, tries, allowed, suits, take);
  }

  // Between the image of `position` and those that are placed, itself included.
  bool has_other_edge(u32 position) {
    u32 newest = images().size() - 1;
    watched_.clear();
    for (u32 depth = 0; depth <= search_.depth_of(position); ++depth) {
      u32 other = search_.position_at(depth);
      if (std::max(position, other) < newest || std::min(position, other) < conditions_.exempt_from)
        watched_.push_back(other);
    }
    for (ArcRange range = network_.all(images()[position]); range.size(); ++range.first) {
      Arc arc = network_.arcs[range.first];
      for (u32 other : watched_) {
        if (images()[other] == arc.target && !(*pattern_)[position].has({other, arc.type}))
          return true;
      }
    }
    return false;
  }

  // The network as the solver reads it.
  struct Copies {
    struct TooMany {};
    Graph& network;
    std::vector<Arc>& arcs;
    u64 left = kMostCopied;

    Arcs operator[](u32 vertex) {
      ArcRange range = network.all(vertex);
      if (range.size() > left) throw TooMany();
      left -= range.size();
      for (arcs.clear(); range.size(); ++range.first) arcs.push_back(network.arcs[range.first]);
      return {arcs.data(), arcs.data() + arcs.size()};
    }
  };

  Embedding solve(u32 vertex, std::vector<Decision>& path) {
    Copies copies{network_, copied_};
    try {
      if (!solver_.embeds(*pattern_, anchor_, copies, vertex, path)) return Embedding::kRefuted;
    } catch (typename Copies::TooMany) {
      return Embedding::kGivenUp;
    }
    for (u32 position = 0; position < images().size(); ++position)
      search_.images[position] = solver_.image(position);
    return Embedding::kFound;
  }

  Graph& network_;
  AnchoredSearch<Graph> search_;
  Solver solver_;
  bool backtracks_;
  const Adjacency* pattern_ = nullptr;
  Conditions conditions_;
  u32 anchor_ = 0;
  std::vector<u32> watched_;
  std::vector<Arc> copied_;
};

}  // namespace oofsg
