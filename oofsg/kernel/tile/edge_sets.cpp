#include "tile/edge_sets.h"

#include <utility>

#include "pattern/closed/closures.h"

namespace oofsg {

std::string list_edge_sets(const Tiles& tiles) {
  std::vector<u32> listed, last_graphs(tiles.alphabet.edge_types(), kNone);
  for (const Tile& tile : tiles.tiles) {
    for (u32 graph = 0; graph < tile.graphs.size(); ++graph) {
      auto [first, last] = tile.slots_of(graph);
      u32 number = tile.first_graph + graph;
      for (u32 vertex = first; vertex < last; ++vertex) {
        if (tile.begin(vertex) == tile.end(vertex)) continue;
        for (Arc arc : tile.view()[vertex]) {
          if (std::exchange(last_graphs.at(arc.type), number) == number) return {};
          listed.push_back(arc.type);
        }
        listed.push_back(EdgeSets::kEndOfVertex);
      }
      listed.push_back(EdgeSets::kEndOfGraph);
    }
  }
  Writer out;
  out.array(listed);
  return std::move(out.data);
}

}  // namespace oofsg
