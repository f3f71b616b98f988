#include "search/ahead/placement.h"

namespace oofsg::ahead {

void Placement::set_pattern(const SmallGraph& host, const BitSet& edges, u32 root) {
  pattern_.become_part_of(host, edges);
  if (domains_.size() < host.size()) {
    domains_.resize(host.size());
    in_domain_.resize(host.size());
  }
  reached_.assign(host.size(), {kNone, 0});
  reached_[root].from = root;
  order_.assign(1, root);
  for (size_t next = 0; next < order_.size(); ++next) {
    for (Arc arc : pattern_[order_[next]]) {
      if (reached_[arc.target].from != kNone) continue;
      reached_[arc.target] = {order_[next], arc.type};
      order_.push_back(arc.target);
    }
  }
  effort_.spend(host.edges.size() + order_.size());
}

void Placement::set_pattern(const SmallGraph& host, const BitSet& edges, const Alphabet& alphabet) {
  Step rarest = host.edges[edges.first()];
  edges.for_each([&](u32 at) {
    if (alphabet.types[host.edges[at].type].occurrences < alphabet.types[rarest.type].occurrences)
      rarest = host.edges[at];
  });
  set_pattern(host, edges, rarest.from);
}

bool Placement::narrow(const SmallGraph& graph, u32 image) {
  constexpr u32 kMostRounds = 4;  // Later ones seldom remove anything.
  graph_ = &graph;
  if (!graph[image].has_types_of(pattern_[order_[0]]) || !spread(image)) return false;
  bool changed = true;
  for (u32 round = 0; changed && round < kMostRounds; ++round) {
    changed = false;
    for (size_t at = 0; at < order_.size(); ++at) {
      if (!revise(order_[round % 2 ? at : order_.size() - 1 - at], changed)) return false;
    }
  }
  return true;
}

// Each vertex gets the neighbours of the domain of the vertex from which it is reached.
bool Placement::spread(u32 image) {
  pinned_ = {};
  for (u32 vertex : order_) {
    std::vector<u32>& domain = domains_[vertex];
    for (u32 old : domain) in_domain_[vertex].remove(old);
    domain.clear();
    auto offer = [&](u32 own) {
      if (is_pinned(own) || may_map(vertex, own)) return;
      if (!(*graph_)[own].has_types_of(pattern_[vertex])) return;
      domain.push_back(own);
      in_domain_[vertex].add(own);
    };
    auto [from, type] = reached_[vertex];
    if (from == vertex) {
      offer(image);
    } else {
      for (u32 source : domains_[from]) {
        Arcs arcs = (*graph_)[source].of_type(type);
        effort_.spend(2 + arcs.size());
        for (Arc arc : arcs) offer(arc.target);
      }
    }
    if (domain.empty()) return false;
    if (domain.size() == 1) pinned_.add(domain[0]);
  }
  return true;
}

// False if the domain becomes empty.
bool Placement::revise(u32 vertex, bool& changed) {
  std::vector<u32>& domain = domains_[vertex];
  size_t before = domain.size();
  for (size_t at = before; at-- > 0;) {
    u32 image = domain[at];
    if ((before == 1 || !is_pinned(image)) && has_room_for_neighbours(vertex, image)) continue;
    in_domain_[vertex].remove(image);
    domain[at] = domain.back();
    domain.pop_back();
  }
  if (domain.size() == 1) pinned_.add(domain[0]);
  changed |= domain.size() < before;
  return !domain.empty();
}

bool Placement::has_room_for_neighbours(u32 vertex, u32 image) {
  for (Arcs rest = pattern_[vertex]; rest.size();) {
    Arcs wanted = rest.of_type(rest[0].type), held = (*graph_)[image].of_type(rest[0].type);
    effort_.spend(2 + wanted.size() * held.size());
    auto fits = [&](u32 a, u32 b) { return may_map(wanted[a].target, held[b].target); };
    if (!bipartite_.covers(wanted.size(), held.size(), fits)) return false;
    rest.first = wanted.last;
  }
  return true;
}

bool Placement::agrees_with_placed(u32 vertex, u32 image) const {
  for (Arc arc : pattern_[vertex]) {
    u32 target = images[arc.target];
    if (target != kNone && !(*graph_)[image].has({target, arc.type})) return false;
  }
  return true;
}

bool Placement::solve() {
  std::vector<u32> positions(pattern_.size());
  for (u32 at = 0; at < order_.size(); ++at) positions[order_[at]] = at;
  Adjacency compact;
  for (u32 vertex : order_) {
    for (Arc arc : pattern_[vertex]) compact.arcs.push_back({positions[arc.target], arc.type});
    std::sort(compact.arcs.begin() + compact.starts.back(), compact.arcs.end());
    compact.starts.push_back(compact.arcs.size());
  }
  std::vector<Decision> path;
  pacer_ = effort_.pacer_for_solver();
  bool found = false;
  try {
    found = solver_.embeds(compact, 0, *graph_, domains_[order_[0]][0], path);
  } catch (const Paused&) {
    effort_.spend_the_rest();
  }
  // The answer is kept even if it overdraws the allowance, or it might never be got.
  effort_.steps += (200 + 20 * pacer_.steps) * order_.size();
  for (u32 at = 0; found && at < order_.size(); ++at) images[order_[at]] = solver_.image(at);
  return found;
}

bool Placement::is_in(const SmallGraph& graph) {
  effort_.spend(graph.size());
  for (u32 image = 0; image < graph.size(); ++image) {
    if (narrow(graph, image) && embed([](u32, u32, u32) { return 0u; })) return true;
  }
  return false;
}

std::optional<BitSet> Placement::edges_always_used(const SmallGraph& graph) {
  std::optional<BitSet> always;
  effort_.spend(graph.size());
  for (u32 image = 0; image < graph.size(); ++image) {
    if (!narrow(graph, image)) continue;
    BitSet used;
    for (u32 vertex : order_) {
      for (Arc arc : pattern_[vertex]) {
        if (domains_[vertex].size() > 1 || domains_[arc.target].size() > 1) continue;
        u32 edge = graph.find(domains_[vertex][0], {domains_[arc.target][0], arc.type});
        if (edge != kNone) used.add(edge);
      }
    }
    always = always ? *always & used : used;
  }
  return always;
}

}  // namespace oofsg::ahead
