// A PlainGraph has no labels, directions or loops, and serves for questions about cycles and cuts.
// All parallel edges between two vertices become one link, which records how many edges it stands
// for.
#pragma once

#include <algorithm>
#include <numeric>

#include "base/bytes.h"

namespace oofsg {

class PlainGraph {
 public:
  struct End {
    u32 vertex, link;
  };
  struct Link {
    u32 a, b, edges;
  };
  struct Ends {
    const End *first, *last;
    const End* begin() const { return first; }
    const End* end() const { return last; }
    size_t size() const { return last - first; }
  };

  // Then `add` each edge, and `finish`.
  void start(u32 vertices) {
    starts_.assign(vertices + 2, 0);
    added_.clear();
    links.clear();
  }
  void add(u32 a, u32 b) { added_.push_back({std::min(a, b), std::max(a, b), 1}); }

  void finish() {
    order_.resize(added_.size());
    std::iota(order_.begin(), order_.end(), 0);
    auto key = [&](u32 edge) { return u64{added_[edge].a} << 32 | added_[edge].b; };
    std::sort(order_.begin(), order_.end(), [&](u32 x, u32 y) { return key(x) < key(y); });
    link_of.assign(added_.size(), kNone);
    for (u32 edge : order_) {
      Link link = added_[edge];
      if (link.a == link.b) continue;
      bool repeats = !links.empty() && links.back().a == link.a && links.back().b == link.b;
      repeats ? void(++links.back().edges) : links.push_back(link);
      link_of[edge] = links.size() - 1;
    }
    for (Link link : links) ++starts_[link.a + 2], ++starts_[link.b + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    ends_.resize(starts_.back());
    for (u32 at = 0; at < links.size(); ++at) {
      ends_[starts_[links[at].a + 1]++] = {links[at].b, at};
      ends_[starts_[links[at].b + 1]++] = {links[at].a, at};
    }
  }

  u32 size() const { return starts_.size() - 2; }
  Ends operator[](u32 vertex) const {
    return {ends_.data() + starts_[vertex], ends_.data() + starts_[vertex + 1]};
  }

  std::vector<Link> links;
  std::vector<u32> link_of;  // per edge that was added; kNone for a loop

 private:
  std::vector<Link> added_;
  std::vector<u32> order_, starts_;
  std::vector<End> ends_;
};

}  // namespace oofsg
