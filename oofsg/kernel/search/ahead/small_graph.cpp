#include "search/ahead/small_graph.h"

namespace oofsg::ahead {

SmallGraph::SmallGraph(std::vector<Step> given, const Alphabet& alphabet)
    : edges(std::move(given)) {
  lists_.load(edges, alphabet);
  edge_of_.assign(lists_.arcs.size(), kNone);
  auto number = [&](u32 vertex, Arc wanted, u32 edge) {
    const Arc* arc = lists_[vertex].first_where([=](Arc own) { return !(own < wanted); });
    edge_of_[arc - lists_.arcs.data()] = edge;
  };
  for (u32 at = 0; at < edges.size(); ++at) {
    Step edge = edges[at];
    number(edge.from, {edge.to, edge.type}, at);
    if (edge.from != edge.to) number(edge.to, {edge.from, alphabet.types[edge.type].reverse}, at);
  }
  require(!std::count(edge_of_.begin(), edge_of_.end(), kNone), "an edge is repeated");
}

void SmallGraph::become_part_of(const SmallGraph& whole, const BitSet& kept) {
  lists_.starts.assign(1, 0);
  lists_.arcs.clear();
  edge_of_.clear();
  for (u32 vertex = 0; vertex < whole.size(); ++vertex) {
    for (const Arc& arc : whole[vertex]) {
      if (!kept.has(whole.edge_of(arc))) continue;
      lists_.arcs.push_back(arc);
      edge_of_.push_back(whole.edge_of(arc));
    }
    lists_.starts.push_back(lists_.arcs.size());
  }
}

u32 SmallGraph::find(u32 vertex, Arc wanted) const {
  Arcs arcs = lists_[vertex];
  const Arc* found = arcs.first_where([=](Arc own) { return !(own < wanted); });
  return found == arcs.end() || wanted < *found ? kNone : edge_of(*found);
}

BitSet SmallGraph::ends_of(const BitSet& some) const {
  BitSet ends;
  some.for_each([&](u32 edge) { ends.add(edges[edge].from), ends.add(edges[edge].to); });
  return ends;
}

BitSet SmallGraph::touching(BitSet some, const BitSet& others) const {
  BitSet ends = ends_of(others);
  some.for_each([&](u32 edge) {
    if (!ends.has(edges[edge].from) && !ends.has(edges[edge].to)) some.remove(edge);
  });
  return some;
}

BitSet SmallGraph::component(const BitSet& some, u32 vertex) const {
  BitSet found, seen;
  std::array<u16, BitSet::kCapacity> queue;
  u32 end = 0;
  seen.add(queue[end++] = vertex);
  for (u32 next = 0; next < end; ++next) {
    for (const Arc& arc : lists_[queue[next]]) {
      if (!some.has(edge_of(arc))) continue;
      found.add(edge_of(arc));
      if (!seen.has(arc.target)) seen.add(queue[end++] = arc.target);
    }
  }
  return found;
}

std::vector<BitSet> SmallGraph::components(BitSet some) const {
  std::vector<BitSet> found;
  while (!some.empty()) some = some - found.emplace_back(component(some, edges[some.first()].from));
  return found;
}

PatternGraph SmallGraph::as_pattern(const BitSet& some, const Alphabet& alphabet) const {
  PatternGraph graph;
  for (u32 vertex = 0; vertex < size(); ++vertex)
    graph.labels.push_back(alphabet.types[lists_[vertex][0].type].source);
  some.for_each([&](u32 edge) { graph.edges.push_back(edges[edge]); });
  graph.drop_lone_vertices();
  return graph;
}

std::optional<std::string> small_graphs(const Tiles& tiles) {
  Writer out;
  std::vector<u32> numbers;
  std::vector<Step> edges;
  for (const Tile& tile : tiles.tiles) {
    for (u32 graph = 0; graph < tile.graphs.size(); ++graph) {
      auto [first, last] = tile.slots_of(graph);
      u32 count = 0;
      numbers.clear();
      for (u32 slot = first; slot < last; ++slot)
        numbers.push_back(tile.view()[slot].size() ? count++ : kNone);
      if (count > BitSet::kCapacity) return std::nullopt;
      edges.clear();
      for (u32 slot = first; slot < last; ++slot) {
        for (Arc arc : tile.view()[slot]) {
          if (slot > arc.target) continue;
          edges.emplace_back(numbers[slot - first], numbers[arc.target - first], arc.type);
        }
      }
      if (edges.size() > BitSet::kCapacity) return std::nullopt;
      if (!edges.empty()) out.array(edges);
    }
  }
  return std::move(out.data);
}

void read_small_graphs(std::string_view data, const Alphabet& alphabet,
                       std::vector<SmallGraph>& graphs) {
  for (Reader in(data); !in.done();) {
    std::vector<Step> edges = in.array<Step>();
    require(!edges.empty() && edges.size() <= BitSet::kCapacity, "a graph has a wrong size");
    for (Step edge : edges) {
      require(edge.from <= edge.to && edge.to < BitSet::kCapacity, "an edge ends at no vertex");
      require(edge.type < alphabet.edge_types(), "an edge has no type");
      require(alphabet.types[edge.type].joins == (edge.from != edge.to), "a loop joins vertices");
    }
    const SmallGraph& graph = graphs.emplace_back(std::move(edges), alphabet);
    require(graph.ends_of(graph.all_edges()).size() == graph.size(), "a vertex has no edge");
  }
}

}  // namespace oofsg::ahead
