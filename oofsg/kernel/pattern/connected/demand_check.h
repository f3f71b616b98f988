// Tells whether a pattern meets a run's demand for whole rings or for connectivity (see
// shard/demand.h), and if not, whether a pattern that grows from it still can. A code grows only at
// the positions that its form leaves open. So an unfinished ring or a cut of too few edges can
// never be mended unless it reaches those positions (Borgelt, "Combining Ring Extensions and
// Canonical Form Pruning").
#pragma once

#include "pattern/connected/forms.h"

namespace oofsg {

class DemandCheck {
 public:
  DemandCheck(const Alphabet& alphabet, Demand demand)
      : alphabet_(alphabet), demand_(demand), rings_(demand.rings) {}

  bool is_met(const Code& code) {
    open_.assign(size_of(code), 0);
    if (!rings_can_close(code)) return false;
    open_.back() = 1;
    return cuts_can_thicken(code);
  }

  template <class TheForm>
  bool can_be_met(const Code& code) {
    outline_.trace<TheForm>(code, alphabet_);
    open_.resize(outline_.size());
    for (u32 at = 0; at < open_.size(); ++at) {
      // Among the types of a label, those of ring bonds come right after the loops.
      u32 least = TheForm::least_type(outline_, at);
      open_[at] = outline_.vertices[at].source &&
                  (least < alphabet_.type_starts[outline_.vertices[at].label] ||
                   !alphabet_.types[least].joins || alphabet_.is_ring_bond(least));
    }
    if (!rings_can_close(code)) return false;
    for (u32 at = 0; at < open_.size(); ++at) open_[at] = outline_.vertices[at].source;
    return cuts_can_thicken(code);
  }

 private:
  static u32 size_of(const Code& code) {
    u32 last = 0;
    for (Step step : code) last = std::max<u32>(last, step.to);
    return last + 1;
  }

  void load(const Code& code, bool only_ring_bonds) {
    graph_.start(open_.size());
    for (Step step : code) {
      if (!only_ring_bonds || alphabet_.is_ring_bond(step.type)) graph_.add(step.from, step.to);
    }
    graph_.finish();
  }

  // A bond that is on no ring yet must lie between two open positions, with room for a new bond.
  bool rings_can_close(const Code& code) {
    if (!demand_.rings.most) return true;
    load(code, true);
    const std::vector<u8>& on_ring = rings_.on_rings(graph_);
    for (u32 at = 0; at < on_ring.size(); ++at) {
      auto [a, b, edges] = graph_.links[at];
      if (!on_ring[at] && steps_to_open(a, b) + steps_to_open(b, a) + 2 > demand_.rings.most)
        return false;
    }
    return true;
  }

  u32 steps_to_open(u32 start, u32 avoided) {
    steps_.assign(graph_.size(), kNone);
    steps_[start] = steps_[avoided] = 0;
    queue_.assign(1, start);
    for (size_t next = 0; next < queue_.size(); ++next) {
      u32 vertex = queue_[next];
      if (open_[vertex]) return steps_[vertex];
      for (auto end : graph_[vertex]) {
        if (steps_[end.vertex] != kNone) continue;
        steps_[end.vertex] = steps_[vertex] + 1;
        queue_.push_back(end.vertex);
      }
    }
    return demand_.rings.most;
  }

  bool cuts_can_thicken(const Code& code) {
    if (demand_.connectivity <= 1) return true;
    load(code, false);
    return cuts_.all_hold_to(graph_, open_, demand_.connectivity);
  }

  const Alphabet& alphabet_;
  Demand demand_;
  RingFinder rings_;
  Cuts cuts_;
  PlainGraph graph_;
  Outline outline_;
  std::vector<u8> open_;  // per position: whether an edge can still be added there
  std::vector<u32> steps_, queue_;
};

}  // namespace oofsg
