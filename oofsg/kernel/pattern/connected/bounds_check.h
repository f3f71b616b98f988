// Whether a pattern keeps a run's bounds, and whether one that does not still can. A code grows
// only at the positions that its form leaves open. So the other positions have all their links, and
// a new path between two of them must pass through the open ones.
#pragma once

#include "pattern/connected/forms.h"
#include "pattern/connected/links.h"

namespace oofsg {

class BoundsCheck {
 public:
  explicit BoundsCheck(Bounds bounds) : bounds_(bounds) {}

  // False if every connected pattern with so many edges keeps the bounds.
  bool can_fail(u32 edges) const {
    return bounds_.min_degree || edges > std::min(bounds_.max_degree, bounds_.max_diameter) ||
           !bounds_.is_dense(edges, edges + 1);
  }

  bool is_met(const std::vector<Step>& edges, u32 vertices) {
    open_.assign(vertices, 0);
    return can_be_met(edges, vertices, false);
  }

  // For the code of a connected pattern. In one that must stay a tree, no path can get shorter.
  bool can_be_met(const Code& code, const Outline& outline, const Rules& rules) {
    open_.resize(outline.size());
    for (u32 at = 0; at < open_.size(); ++at) open_[at] = outline.vertices[at].source;
    return can_be_met(code, rules.max_vertices, rules.shape == Shape::kAny);
  }

  // After a check: two positions that are too far apart, or kNone twice.
  std::pair<u32, u32> far_pair(const std::vector<u8>& joinable = {}) {
    u32 most = bounds_.max_diameter;
    if (links.size() - 1 <= most || links.beyond(0, most / 2, {}) == kNone) return {kNone, kNone};
    for (u32 start = links.size(); start-- > 0;) {
      if (!joinable.empty() && joinable[start]) continue;
      if (u32 far = links.beyond(start, most, joinable); far != kNone) return {start, far};
    }
    return {kNone, kNone};
  }

  Links links;  // of the pattern that was checked last

 private:
  bool can_be_met(const std::vector<Step>& edges, u32 most_vertices, bool may_close_cycles) {
    links.load(edges, open_.size());
    u64 edges_left = bounds_.max_edges - std::min<u64>(edges.size(), bounds_.max_edges);
    if (!degrees_can_fit(edges_left) || !can_be_dense(edges_left, most_vertices)) return false;
    return (may_close_cycles ? far_pair(open_) : far_pair()).first == kNone;
  }

  bool degrees_can_fit(u64 edges_left) {
    u64 lacking = 0;
    for (u32 at = 0; at < open_.size(); ++at) {
      u32 degree = links.degrees[at];
      if (degree > bounds_.max_degree) return false;
      open_[at] &= degree < bounds_.max_degree;
      if (degree >= bounds_.min_degree) continue;
      if (!open_[at]) return false;
      lacking += bounds_.min_degree - degree;
    }
    return lacking <= 2 * edges_left;
  }

  // At best, all open and all new positions become a clique. The links that this has to spare are
  // convex in the number of new positions, so it is enough to try none and the most.
  bool can_be_dense(u64 edges_left, u32 most_vertices) const {
    u32 size = open_.size();
    if (bounds_.is_dense(links.count, size)) return true;
    if (!bounds_.is_dense(links.count + edges_left, size)) return false;
    u64 open = 0, settled = links.count;
    for (u32 a = 0; a < size; ++a) {
      open += open_[a];
      for (u32 b = 0; open_[a] && b < a; ++b) settled -= open_[b] && links.joins(a, b);
    }
    auto is_dense_with = [&](u64 more) {
      return bounds_.is_dense(settled + (open + more) * (open + more - 1) / 2, size + more);
    };
    return is_dense_with(0) ||
           (open && size < most_vertices && is_dense_with(most_vertices - size));
  }

  Bounds bounds_;
  std::vector<u8> open_;  // per position: whether a link can still be added there
};

}  // namespace oofsg
