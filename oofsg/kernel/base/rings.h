// Finds which links of a PlainGraph lie on a ring. A ring is a simple cycle whose length is among
// the sizes that the run asks for with --rings.
#pragma once

#include "base/cuts.h"
#include "base/pacer.h"

namespace oofsg {

struct RingSizes {
  static constexpr u32 kLargest = 63;   // the lengths of walks are the bits of a word
  static constexpr u32 kAny = 1 << 30;  // as `most`: every cycle is a ring, however long
  u32 least = 0, most = 0;              // both 0 for no rings
};

class RingFinder {
 public:
  explicit RingFinder(RingSizes sizes, const StopFlag* stop = nullptr)
      : sizes_(sizes), pacer_(stop) {}

  // Per link.
  const std::vector<u8>& on_rings(const PlainGraph& graph) {
    graph_ = &graph;
    on_cycle_ = &cuts_.sturdy_links(graph, 2, true);
    if (sizes_.most == RingSizes::kAny) return *on_cycle_;
    on_ring_.assign(graph.links.size(), 0);
    on_path_.assign(graph.size(), 0);
    lengths_.assign(graph.size(), 0);
    for (u32 link = 0; link < graph.links.size(); ++link) {
      if ((*on_cycle_)[link] && !on_ring_[link]) on_ring_[link] = has_ring(graph.links[link]);
    }
    return on_ring_;
  }

 private:
  static constexpr u64 kBlindTries = 200;  // enough for a molecule, and for most of a dense graph

  bool has_ring(PlainGraph::Link link) {
    goal_ = link.a;
    tries_left_ = kBlindTries;
    if (walk<false>(link.b, 1)) return true;
    if (tries_left_ > 0) return false;
    measure_walks(link.b);
    bool found = walk<true>(link.b, 1);
    for (u32 vertex : measured_) lengths_[vertex] = 0;
    return found;
  }

  // The path has `length` links and ends at `vertex`. Marks the rest of the ring, if it finds one.
  template <bool kGuided>
  bool walk(u32 vertex, u32 length) {
    pacer_.check();
    on_path_[vertex] = 1;
    bool found = false;
    for (auto [other, link] : (*graph_)[vertex]) {
      if (!kGuided && (tries_left_ == 0 || --tries_left_ == 0)) break;
      if (!(*on_cycle_)[link] || on_path_[other]) continue;
      found = other == goal_
                  ? length + 1 >= sizes_.least
                  : length + 2 <= sizes_.most && (!kGuided || may_close(other, length + 1)) &&
                        walk<kGuided>(other, length + 1);
      on_ring_[link] |= found;
      if (found) break;
    }
    on_path_[vertex] = 0;
    return found;
  }

  // Walks are measured for half a ring only. Further ones would reach most of a large network.
  u32 measured_steps() const { return sizes_.most <= 8 ? (sizes_.most + 1) / 2 : sizes_.most - 2; }

  bool may_close(u32 vertex, u32 length) const {
    u32 most = sizes_.most - length, least = sizes_.least - std::min(length, sizes_.least);
    return most > measured_steps() || (lengths_[vertex] & ((u64{2} << most) - 1)) >> least;
  }

  // Notes for each vertex the lengths of its walks to the goal that avoid `start`.
  void measure_walks(u32 start) {
    measured_.assign(1, goal_);
    for (size_t step = 1, first = 0; step <= measured_steps(); ++step) {
      for (size_t last = measured_.size(); first < last; ++first) {
        for (auto [other, link] : (*graph_)[measured_[first]]) {
          if (!(*on_cycle_)[link] || other == start || other == goal_ ||
              lengths_[other] >> step & 1)
            continue;
          lengths_[other] |= u64{1} << step;
          measured_.push_back(other);
        }
      }
    }
  }

  RingSizes sizes_;
  Pacer pacer_;
  Cuts cuts_;
  const PlainGraph* graph_ = nullptr;
  const std::vector<u8>* on_cycle_ = nullptr;
  std::vector<u8> on_ring_, on_path_;
  std::vector<u64> lengths_;
  std::vector<u32> measured_;
  u32 goal_ = 0;
  u64 tries_left_ = 0;
};

}  // namespace oofsg
