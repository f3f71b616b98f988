// Backtracks over the embeddings of a pattern in a network that map one position, the anchor, to a
// given vertex. The search for images and the listing of disjoint occurrences both use it, and each
// passes in its own tests of the vertices.
#pragma once

#include <tuple>

#include "base/pacer.h"
#include "pattern/solver/swaps.h"
#include "tile/network.h"

namespace oofsg {

enum class Embedding { kFound, kRefuted, kGivenUp };

template <class Graph>
class AnchoredSearch {
 public:
  AnchoredSearch(const Alphabet& alphabet, Graph& network, const Pacer& pacer)
      : alphabet_(alphabet), network_(network), pacer_(pacer) {}

  // Cycles close as early as they can, and leaves come last. Otherwise the next position is that
  // with the highest `merit(position, arc)` over its arcs to those that are placed.
  template <class Merit>
  void prepare(const Adjacency& pattern, u32 anchor, Merit merit) {
    pattern_ = &pattern;
    order_.clear();
    links_.clear();
    images.assign(pattern.size(), kNone);
    depths_ = images;
    for (u32 next = anchor; next != kNone; next = best_next(merit)) place(next);
  }

  // Leaves that can be swapped then take their vertices in rising order.
  void order_equal_leaves() {
    for (auto own = order_.begin() + 1; own < order_.end(); ++own) {
      Arcs arcs = (*pattern_)[own->position];
      for (auto earlier = order_.begin() + 1; earlier < own && arcs.size() == 1; ++earlier) {
        Arcs other = (*pattern_)[earlier->position];
        if (other.size() == 1 && other.has(arcs[0])) own->after = earlier->position;
      }
    }
  }

  // Grochow and Kellis's conditions, for the symmetries that Swaps finds.
  void break_symmetries() {
    swaps_.load(*pattern_);
    std::vector<u8> fixed(order_.size());
    for (auto own = order_.begin(); own != order_.end(); fixed[own++->position] = 1) {
      for (auto later = own + 1; later != order_.end(); ++later) {
        if (!swaps_.can_swap(own->position, later->position, fixed)) continue;
        later->after = own->position;
        ++own->followers;
      }
    }
  }

  // Calls `take` with each embedding in `images`, until it returns true or `tries` run out. Each
  // image but the anchor's must pass `allowed(position, vertex)`, which is asked first. All must
  // pass `suits(position)`, which is asked once the image is set and has the pattern's edges.
  template <class Allowed, class Suits, class Take>
  Embedding from(u32 vertex, u64& tries, Allowed allowed, Suits suits, Take take) {
    u32 anchor = order_[0].position;
    if (!network_.has_types_of(vertex, (*pattern_)[anchor])) return Embedding::kRefuted;
    images[anchor] = vertex;
    return suits(anchor) ? descend(1, tries, allowed, suits, take) : Embedding::kRefuted;
  }

  u32 depth_of(u32 position) const { return depths_[position]; }
  u32 position_at(u32 depth) const { return order_[depth].position; }

  std::vector<u32> images;   // per position
  bool keeps_order = true;   // whether the orders set above hold; otherwise every embedding is met
  bool checks_types = true;  // whether a vertex is first tested for arcs of all types that it needs
  u32 least_second = 0;      // the lowest vertex for the position after the anchor

 private:
  struct Placement {
    u32 position;
    u32 first_link, end_link;  // its edges from the positions before it
    u32 after = kNone;         // an earlier position whose image must be lower
    u32 followers = 0;         // later positions that take higher vertices from the same arcs
  };

  template <class Merit>
  u32 best_next(Merit merit) const {
    u32 best = kNone;
    std::tuple<u32, bool, u64> best_rank{0, false, 0};
    for (u32 position = 0; position < depths_.size(); ++position) {
      if (depths_[position] != kNone) continue;
      std::tuple<u32, bool, u64> rank{0, (*pattern_)[position].size() > 1, 0};
      for (Arc arc : (*pattern_)[position]) {
        if (depths_[arc.target] == kNone) continue;
        ++std::get<0>(rank);
        std::get<2>(rank) = std::max<u64>(std::get<2>(rank), merit(position, arc));
      }
      if (std::get<0>(rank) && rank > best_rank) best = position, best_rank = rank;
    }
    return best;
  }

  void place(u32 position) {
    u32 first_link = links_.size();
    for (Arc arc : (*pattern_)[position]) {
      if (depths_[arc.target] != kNone)
        links_.push_back({arc.target, alphabet_.types[arc.type].reverse});
    }
    depths_[position] = order_.size();
    order_.push_back({position, first_link, u32(links_.size())});
  }

  template <class Allowed, class Suits, class Take>
  Embedding descend(u32 depth, u64& tries, Allowed allowed, Suits suits, Take& take) {
    if (depth == order_.size()) return take() ? Embedding::kFound : Embedding::kRefuted;
    const Placement own = order_[depth];
    u32 used = own.first_link;
    ArcRange range = network_.of_type(images[links_[used].target], links_[used].type);
    for (u32 link = used + 1; link < own.end_link && range.size() > 2; ++link) {
      ArcRange other = network_.of_type(images[links_[link].target], links_[link].type);
      if (other.size() < range.size()) range = other, used = link;
    }
    u32 least = keeps_order && own.after != kNone ? images[own.after] + 1 : 0;
    if (depth == 1) least = std::max(least, least_second);
    if (least)
      range.first = network_.first_where(range, [=](Arc arc) { return arc.target >= least; });
    for (u32 spared = keeps_order * own.followers; range.size() > spared; ++range.first) {
      if (tries == 0) return Embedding::kGivenUp;
      if (--tries % 4096 == 0) pacer_.check();
      u32 vertex = network_.arcs[range.first].target;
      if (!allowed(own.position, vertex) || !fits(depth, used, vertex)) continue;
      images[own.position] = vertex;
      if (!suits(own.position)) continue;
      Embedding outcome = descend(depth + 1, tries, allowed, suits, take);
      if (outcome != Embedding::kRefuted) return outcome;
    }
    return Embedding::kRefuted;
  }

  bool fits(u32 depth, u32 known_link, u32 vertex) {
    const Placement& own = order_[depth];
    for (u32 at = 0; at < depth; ++at) {
      if (images[order_[at].position] == vertex) return false;
    }
    for (u32 link = own.first_link; link < own.end_link; ++link) {
      if (link != known_link && !has_edge(images[links_[link].target], vertex, links_[link].type))
        return false;
    }
    Arcs wanted = (*pattern_)[own.position];
    return !checks_types || wanted.size() == own.end_link - own.first_link ||
           network_.has_types_of(vertex, wanted);
  }

  // It is looked for at the end that has fewer arcs.
  bool has_edge(u32 source, u32 target, u32 type) {
    if (network_.all(source).size() < network_.all(target).size())
      return network_.has(source, {target, type});
    return network_.has(target, {source, alphabet_.types[type].reverse});
  }

  const Alphabet& alphabet_;
  Graph& network_;
  const Pacer& pacer_;
  const Adjacency* pattern_ = nullptr;
  Swaps swaps_;
  std::vector<Placement> order_;
  std::vector<u32> depths_;  // per position: its place in the order
  std::vector<Arc> links_;   // each as the earlier position, and the type as seen from there
};

}  // namespace oofsg
