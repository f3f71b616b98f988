#include "join/orbits.h"

#include <unordered_map>

#include "join/matches.h"
#include "search/occurrences/in_graph.h"
#include "search/occurrences/symmetry.h"

namespace oofsg {
namespace {

class OrbitCounts {
 public:
  OrbitCounts(const Tiles& tiles, WalkLimits limits)
      : tiles_(tiles), limits_(limits), pacer_(limits.stop), counter_(tiles.alphabet) {
    if (!limits.backtracks) counter_.patience = -1;
  }

  // Notes which graphs hold each pattern, as only those need to be asked about it.
  void add(const Patterns& patterns, const std::vector<u32>& indexes) {
    require(&patterns.alphabet == &tiles_.alphabet, "patterns of another run");
    std::string mask(patterns.size(), 0);
    std::vector<u32> in_counter(patterns.size(), kNone);
    Code code;
    for (u32 index : indexes) {
      patterns.check_range(index, index + 1);
      patterns.spell(index, code);
      if (tiles_.alphabet.is_vertex(code[0].type)) {
        lone_.emplace_back(tiles_.alphabet.types[code[0].type].source, wanted_++);
        continue;
      }
      mask[index] = 1;
      in_counter[index] = counter_.add(code);
      numbers_.push_back(wanted_++);
    }
    Plan plan = Plan::to_match(patterns, 0, patterns.size(), mask);
    match(tiles_, plan, Detail::kGraphs, limits_, [&](std::string_view frame) {
      for (Reader in(frame); !in.done();) {
        u32 index = in.value<u32>();
        held_[in.value<u32>()].push_back(in_counter[index]);
      }
    });
  }

  std::vector<OrbitRow> count(std::pair<u32, u32> vertices) {
    vertices_ = vertices;
    for (const Tile& tile : tiles_.tiles) {
      count_lone_vertices(tile);
      for (u32 graph = 0; graph < tile.graphs.size(); ++graph) count_in(tile, graph);
    }
    std::sort(rows_.begin(), rows_.end(), [](const OrbitRow& a, const OrbitRow& b) {
      return std::tie(a.graph, a.vertex, a.pattern, a.orbit) <
             std::tie(b.graph, b.vertex, b.pattern, b.orbit);
    });
    return std::move(rows_);
  }

 private:
  bool is_wanted(const Tile& tile, u32 slot) const {
    return vertices_.first <= tile.origin[slot] && tile.origin[slot] < vertices_.second;
  }

  void count_lone_vertices(const Tile& tile) {
    bool is_induced = whole_conditions(tiles_.alphabet).no_other_edges;
    for (auto [label, pattern] : lone_) {
      for (auto [slot, end] = tile.roots_of(label); slot != end; ++slot) {
        auto is_loop = [own = *slot](Arc arc) { return arc.target == own; };
        if (is_induced && std::any_of(tile.begin(*slot), tile.end(*slot), is_loop)) continue;
        if (is_wanted(tile, *slot))
          rows_.push_back({tile.graphs[tile.graph(*slot)], tile.origin[*slot], pattern, 0, 1});
      }
    }
  }

  void count_in(const Tile& tile, u32 graph) {
    auto held = held_.find(tile.graphs[graph]);
    if (held == held_.end()) return;
    auto [first, last] = tile.slots_of(graph);
    u32 from = last, to = first;
    for (u32 slot = first; slot < last; ++slot) {
      if (tile.view()[slot].size() && is_wanted(tile, slot))
        from = std::min(from, slot), to = slot + 1;
    }
    if (from >= to) return;
    for (auto& at :
         counter_.count_orbits(tile.view(), first, last, from, to, pacer_, held->second)) {
      rows_.push_back({held->first, tile.origin[at.vertex], numbers_[at.pattern], at.orbit,
                       std::move(at.occurrences)});
    }
  }

  const Tiles& tiles_;
  WalkLimits limits_;
  Pacer pacer_;
  PatternCounter counter_;
  u32 wanted_ = 0;
  std::vector<u32> numbers_;                        // among the wanted, of the counter's patterns
  std::vector<std::pair<u32, u32>> lone_;           // the label and number of each lone vertex
  std::unordered_map<u32, std::vector<u32>> held_;  // the counter's patterns, by graph
  std::pair<u32, u32> vertices_;
  std::vector<OrbitRow> rows_;
};

}  // namespace

std::vector<OrbitRow> count_orbits(const Tiles& tiles, const std::vector<OrbitBlock>& blocks,
                                   std::pair<u32, u32> vertices, WalkLimits limits) {
  require(!tiles.options.twins, "orbits need tiles without twins");
  OrbitCounts counts(tiles, limits);
  for (const auto& [patterns, indexes] : blocks) {
    require(patterns, "a block of patterns is missing");
    counts.add(*patterns, indexes);
  }
  return counts.count(vertices);
}

std::vector<u32> orbits_of_pattern(const Patterns& patterns, u32 index) {
  patterns.check_range(index, index + 1);
  Code code;
  patterns.spell(index, code);
  if (patterns.alphabet.is_vertex(code[0].type)) return {0};
  Adjacency arcs;
  arcs.load(code, patterns.alphabet);
  return least_in_orbits(arcs);
}

}  // namespace oofsg
