#include "tile/as_pattern.h"

namespace oofsg {

Patterns as_pattern(const Tiles& tiles, Form form) {
  require(!tiles.options.twins && tiles.tiles.size() == 1, "a pattern is one graph");
  return kind_of(tiles.alphabet).pattern_in(tiles, form);
}

Patterns arcs_as_pattern(const Tile& tile, const Alphabet& alphabet, Form form) {
  size_t vertices = tile.roots.size();
  Patterns patterns(alphabet);
  if (vertices == 0 || vertices > 2 * kMaxEdges) return patterns;

  PatternGraph graph{std::vector<u32>(vertices, tile.root_ends[0].label), {}};
  for (u32 vertex = 0; vertex < vertices; ++vertex) {
    for (const Arc* arc = tile.begin(vertex); arc != tile.end(vertex); ++arc) {
      if (vertex <= arc->target) graph.edges.emplace_back(vertex, arc->target, arc->type);
    }
  }
  if (vertices > 1) graph.drop_lone_vertices();
  if (graph.labels.size() < vertices || graph.edges.size() > kMaxEdges) return patterns;
  Code code = kind_of(alphabet).coder(alphabet, form)->code_of(graph);
  if (code.empty()) return patterns;
  patterns.entries.push_back({1, 1, patterns.tree.append(code), 0, 0, 0});
  patterns.tree.link(alphabet);
  return patterns;
}

}  // namespace oofsg
