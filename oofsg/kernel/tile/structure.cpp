#include "tile/structure.h"

#include <algorithm>
#include <utility>

namespace oofsg {
namespace {

u64 weight(u32 number) { return mix(number + 0x51ED270B) | 1; }

}  // namespace

bool TwinFinder::swappable(const Tile& tile, u32 a, u32 b) {
  auto list = [&](std::vector<u64>& near, u32 self, u32 other) {
    near.clear();
    for (const Arc* arc = tile.begin(self); arc != tile.end(self); ++arc) {
      u32 target = arc->target == self ? kNone : arc->target == other ? kNone - 1 : arc->target;
      near.push_back(u64{target} << 32 | arc->type);
    }
    std::sort(near.begin(), near.end());
  };
  list(near_a_, a, b);
  list(near_b_, b, a);
  return near_a_ == near_b_;
}

// A vertex's hash sums its arcs. Twins that are not adjacent have equal hashes; adjacent ones have
// once the arcs between them are taken out.
void TwinFinder::find(Tile& tile, const u32* labels, const u32* sources, u32 first, u32 last) {
  vertices_.resize(last - first);
  auto at = [&](u32 vertex) -> Vertex& { return vertices_[vertex - first]; };
  for (u32 vertex = first; vertex < last; ++vertex) {
    at(vertex) = {weight(~labels[vertex]), weight(vertex), 0, kNone, kNone};
  }
  const Arc* arcs = tile.arcs.data();
  u32 first_arc = tile.arc_starts[first], last_arc = tile.arc_starts[last];
  for (u32 arc = first_arc; arc < last_arc; ++arc) {
    auto [target, type] = arcs[arc];
    at(sources[arc]).hash += weight(~type) * (target == sources[arc] ? 1 : at(target).weight);
  }
  for (u32 arc = first_arc; arc < last_arc; ++arc) {
    auto [target, type] = arcs[arc];
    Vertex &self = at(sources[arc]), &other = at(target);
    other.between = other.between * (other.seen_from == sources[arc]) + weight(~type);
    other.seen_from = sources[arc];
    u64 expected = self.hash + other.between * (self.weight - other.weight);
    if (!((expected == other.hash) & (target < sources[arc]))) continue;
    self.neighbour = self.neighbour == kNone ? target : std::max(self.neighbour, target);
  }

  size_t capacity = 256;
  while (capacity < 2 * size_t{last - first}) capacity *= 2;
  slots_.assign(capacity, kNone);
  for (u32 vertex = first; vertex < last; ++vertex) {
    u64 hash = at(vertex).hash;
    auto is_twin = [&](u32 other) {
      return labels[other] == labels[vertex] && swappable(tile, vertex, other);
    };
    size_t slot = (hash >> 32) & (capacity - 1);
    while (slots_[slot] != kNone && !(at(slots_[slot]).hash == hash && is_twin(slots_[slot]))) {
      slot = (slot + 1) & (capacity - 1);
    }
    u32 twin = std::exchange(slots_[slot], vertex), neighbour = at(vertex).neighbour;
    if (twin == kNone && neighbour != kNone && is_twin(neighbour)) twin = neighbour;
    tile.earlier_twin[vertex] = twin;
  }
}

std::vector<u8> find_bridges(GraphView graph, u32 vertices) {
  struct Visit {
    u32 vertex;
    const Arc* next;
    bool passed_parent;  // a second arc to the parent is a parallel edge, and so closes a cycle
  };
  std::vector<u32> order(vertices, kNone), low(vertices), parent(vertices, kNone);
  std::vector<Visit> stack;
  u32 visited = 0;
  auto enter = [&](u32 vertex) {
    order[vertex] = low[vertex] = visited++;
    stack.push_back({vertex, graph[vertex].begin(), false});
  };
  for (u32 root = 0; root < vertices; ++root) {
    if (order[root] == kNone) enter(root);
    while (!stack.empty()) {
      Visit& visit = stack.back();
      u32 vertex = visit.vertex;
      if (visit.next == graph[vertex].end()) {
        stack.pop_back();
        if (!stack.empty()) low[parent[vertex]] = std::min(low[parent[vertex]], low[vertex]);
        continue;
      }
      u32 target = (visit.next++)->target;
      if (order[target] == kNone) {
        parent[target] = vertex;
        enter(target);
      } else if (target == parent[vertex] && !visit.passed_parent) {
        visit.passed_parent = true;
      } else {
        low[vertex] = std::min(low[vertex], order[target]);
      }
    }
  }

  auto hangs_from = [&](u32 a, u32 b) { return parent[a] == b && low[a] == order[a]; };
  std::vector<u8> bridges;
  for (u32 vertex = 0; vertex < vertices; ++vertex) {
    for (const Arc* arc = graph[vertex].begin(); arc != graph[vertex].end(); ++arc) {
      bridges.push_back(hangs_from(vertex, arc->target) || hangs_from(arc->target, vertex));
    }
  }
  return bridges;
}

std::vector<u8> find_guarantees(const Tile& tile, const Alphabet& alphabet) {
  std::vector<u8> guarantees = find_bridges(tile.view(), tile.slots());
  std::vector<u32> labels;
  for (u32 graph = 0; graph < tile.graphs.size(); ++graph) {
    auto [first, last] = tile.slots_of(graph);
    labels.clear();
    for (u32 vertex = first; vertex < last; ++vertex) {
      if (tile.begin(vertex) == tile.end(vertex)) continue;
      labels.push_back(alphabet.refined_labels[tile.begin(vertex)->type]);
    }
    std::sort(labels.begin(), labels.end());
    for (u32 at = tile.arc_starts[first]; at < tile.arc_starts[last]; ++at) {
      u32 label = alphabet.refined_target(tile.arcs[at].type);
      auto [low, high] = std::equal_range(labels.begin(), labels.end(), label);
      guarantees[at] = guarantees[at] << kBridge | (high - low == 1) << kUniqueEnd;
    }
  }
  return guarantees;
}

bool is_forest(const Tile& tile, u32 first, u32 last) {
  if (tile.arc_starts[last] - tile.arc_starts[first] >= 2 * (last - first)) return false;
  UnionFind sets(last - first);
  for (u32 vertex = first; vertex < last; ++vertex) {
    for (Arc arc : tile.view()[vertex]) {
      if (arc.target >= vertex && !sets.unite(vertex - first, arc.target - first)) return false;
    }
  }
  return true;
}

void LabelRefiner::add(const Tiles& tiles) {
  require(tiles.alphabet.edge_types() == sets_.up.size(), "tiles of another run");
  for (const Tile& tile : tiles.tiles) {
    for (u32 vertex = 0; vertex < tile.slots(); ++vertex) {
      for (Arc arc : tile.view()[vertex]) sets_.unite(arc.type, tile.begin(vertex)->type);
    }
  }
}

void LabelRefiner::add(std::string_view saved) {
  std::vector<u32> others = Reader(saved).array<u32>();
  require(others.size() == sets_.up.size(), "labels of another run");
  for (u32 type = 0; type < others.size(); ++type) {
    require(others[type] <= type, "a refined label does not exist");
    sets_.unite(type, others[type]);
  }
}

std::string LabelRefiner::save() {
  for (u32 type = 0; type < sets_.up.size(); ++type) sets_.up[type] = sets_.find(type);
  Writer out;
  out.array(sets_.up);
  return std::move(out.data);
}

}  // namespace oofsg
