#include "search/ahead/host.h"

#include "base/bipartite.h"

namespace oofsg::ahead {
namespace {

// The trees that are left hanging when leaves are taken off a graph, round after round.
class HangingTrees {
 public:
  explicit HangingTrees(const SmallGraph& host) : children(host.size()), sizes(host.size(), 1) {
    std::vector<u32> degrees, leaves;
    for (u32 vertex = 0; vertex < host.size(); ++vertex) {
      degrees.push_back(host[vertex].size());
      if (degrees.back() == 1) leaves.push_back(vertex);
    }
    for (size_t next = 0; next < leaves.size(); ++next) {
      u32 leaf = leaves[next];
      for (Arc arc : host[leaf]) {
        if (!degrees[leaf] || !degrees[arc.target] || arc.target == leaf) continue;
        for (const Arc& down : host[arc.target]) {
          if (down.target == leaf) children[arc.target].push_back(&down);
        }
        degrees[leaf] = 0;
        sizes[arc.target] += sizes[leaf];
        if (--degrees[arc.target] == 1) leaves.push_back(arc.target);
      }
    }
  }

  // Once its tries are used up it says no, which only costs the search some pruning.
  bool fits_into(const Arc& lesser, const Arc& greater) {
    if (lesser.type != greater.type || sizes[lesser.target] > sizes[greater.target]) return false;
    if (sizes[lesser.target] == 1) return true;
    if (tries_left_ == 0) return false;
    --tries_left_;
    auto &own = children[lesser.target], &others = children[greater.target];
    return bipartite_.covers(own.size(), others.size(),
                             [&](u32 a, u32 b) { return fits_into(*own[a], *others[b]); });
  }

  std::vector<std::vector<const Arc*>> children;  // per vertex
  std::vector<u32> sizes;                         // in vertices

 private:
  Bipartite bipartite_;
  u32 tries_left_ = 100'000;
};

// The vertices in the order in which they are reached from the first ones, which `order` holds.
// `entries` gets the edge by which each was reached.
void walk_outwards(const SmallGraph& host, const BitSet& edges, std::vector<u32>& order,
                   std::vector<u32>& entries) {
  BitSet seen;
  for (u32 vertex : order) seen.add(vertex);
  entries.assign(host.size(), kNone);
  for (size_t next = 0; next < order.size(); ++next) {
    for (const Arc& arc : host[order[next]]) {
      if (seen.has(arc.target) || !edges.has(host.edge_of(arc))) continue;
      seen.add(arc.target);
      entries[arc.target] = host.edge_of(arc);
      order.push_back(arc.target);
    }
  }
}

}  // namespace

std::vector<u32> prerequisites(const SmallGraph& host) {
  std::vector<u32> needed(host.edges.size(), kNone);
  HangingTrees trees(host);
  for (std::vector<const Arc*> siblings : trees.children) {
    std::stable_sort(siblings.begin(), siblings.end(), [&](const Arc* a, const Arc* b) {
      return trees.sizes[a->target] > trees.sizes[b->target];
    });
    for (size_t lesser = 1; lesser < siblings.size(); ++lesser) {
      for (size_t greater = lesser; greater-- > 0;) {
        if (!trees.fits_into(*siblings[lesser], *siblings[greater])) continue;
        needed[host.edge_of(*siblings[lesser])] = host.edge_of(*siblings[greater]);
        break;
      }
    }
  }
  return needed;
}

u32 central_edge(const SmallGraph& host, const BitSet& edges) {
  std::vector<u32> order{host.edges[edges.first()].from}, entries, longest_path;
  walk_outwards(host, edges, order, entries);
  order = {order.back()};
  walk_outwards(host, edges, order, entries);
  for (u32 vertex = order.back(); entries[vertex] != kNone;) {
    Step edge = host.edges[longest_path.emplace_back(entries[vertex])];
    vertex = edge.from + edge.to - vertex;
  }
  return longest_path.empty() ? edges.first() : longest_path[longest_path.size() / 2];
}

u32 first_edge_towards(const SmallGraph& host, const BitSet& edges, const BitSet& starts,
                       u32 goal) {
  std::vector<u32> order{host.edges[goal].from, host.edges[goal].to}, entries;
  walk_outwards(host, edges, order, entries);
  u32 nearest = *std::find_if(order.begin(), order.end(), [&](u32 at) { return starts.has(at); });
  return entries[nearest] == kNone ? goal : entries[nearest];
}

void Bridges::find(const SmallGraph& host, const BitSet& edges, u32 root, u32 goal) {
  host_ = &host, edges_ = &edges, goal_ = goal;
  clock_ = counted_ = 0;
  connected = {};
  listed.clear();
  entered_.assign(host.size(), 0);
  visit(root, kNone);
}

// Returns the earliest time of entry among the vertices that it and those below it touch.
u32 Bridges::visit(u32 vertex, u32 entry) {
  u32 lowest = entered_[vertex] = ++clock_;
  for (const Arc& arc : (*host_)[vertex]) {
    u32 edge = host_->edge_of(arc), before = counted_;
    if (edge == entry || !edges_->has(edge)) continue;
    bool had_goal = goal_ == kNone || connected.has(goal_);
    counted_ += !connected.has(edge);
    connected.add(edge);
    u32 reached = entered_[arc.target] ? entered_[arc.target] : visit(arc.target, edge);
    lowest = std::min(lowest, reached);
    if (reached <= entered_[vertex] || counted_ == before) continue;
    listed.push_back({edge, vertex, counted_ - before, !had_goal && connected.has(goal_)});
  }
  return lowest;
}

BitSet WholeRings::ring_bonds(const SmallGraph& host) const {
  BitSet bonds;
  for (u32 at = 0; at < host.edges.size(); ++at) {
    if (alphabet_.is_ring_bond(host.edges[at].type)) bonds.add(at);
  }
  return bonds;
}

BitSet WholeRings::trimmed(const SmallGraph& host, BitSet edges, const BitSet& bonds) {
  BitSet own = edges & bonds;
  if (own.empty()) return edges;
  plain_.start(host.size());
  own.for_each([&](u32 edge) { plain_.add(host.edges[edge].from, host.edges[edge].to); });
  plain_.finish();
  const std::vector<u8>& on_ring = finder_.on_rings(plain_);
  u32 added = 0;
  own.for_each([&](u32 edge) {
    u32 link = plain_.link_of[added++];
    if (link != kNone && !on_ring[link]) edges.remove(edge);
  });
  return edges;
}

}  // namespace oofsg::ahead
