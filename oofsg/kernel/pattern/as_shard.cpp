#include "pattern/as_shard.h"

#include "pattern/text.h"

namespace oofsg {

std::string as_shard(const Patterns& patterns, u32 first, u32 last) {
  patterns.check_range(first, last);
  const Alphabet& alphabet = patterns.alphabet;
  ShardBuilder shard;
  Code code;
  PatternGraph graph;
  for (; first < last; ++first) {
    patterns.spell(first, code);
    alphabet.spelling.build(code, alphabet, graph);
    for (u32 label : graph.labels)
      shard.add_vertex(shard.label(alphabet.vertex_labels.texts()[label]));
    for (Step edge : graph.edges) {
      ShownEdge shown(edge, alphabet);
      shard.add_edge(shown.source, shown.target,
                     shard.label(alphabet.shown_edge_label(shown.label)));
    }
    shard.end_graph("", "", nullptr);
  }
  return shard.finish();
}

}  // namespace oofsg
