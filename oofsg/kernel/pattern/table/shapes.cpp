#include "pattern/table/shapes.h"

#include "pattern/text.h"

namespace oofsg {

Shapes::Shapes(const std::vector<std::string_view>& labels, const std::vector<NamedEdge>& edges) {
  require(!labels.empty(), "a pattern has no vertex");
  for (std::string_view label : labels) vertex_labels.push_back(vertex_names.add(label));
  for (auto [source, target, label] : edges) {
    require(source < labels.size() && target < labels.size(), "an edge ends at no vertex");
    sources.push_back(source);
    targets.push_back(target);
    edge_labels.push_back(edge_names.add(label));
  }
  vertex_starts.push_back(labels.size());
  edge_starts.push_back(edges.size());
}

Shapes::Shapes(const Patterns& patterns, u32 first, Mask mask, size_t enough) {
  constexpr size_t kLettersInARow = 100, kLettersInAnEdge = 24;  // beside the labels
  patterns.check_range(first, patterns.size(), mask);
  const Alphabet& alphabet = patterns.alphabet;
  const Texts& vertex_texts = alphabet.vertex_labels.texts();
  std::vector<u32> vertex_numbers(vertex_texts.size(), kNone);
  std::vector<u32> edge_numbers(alphabet.edge_labels.texts().size(), kNone);
  Code code;
  PatternGraph graph;
  size_t letters = 0;
  for (covered = first; covered < patterns.size() && letters < enough; ++covered) {
    if (!included(mask, covered)) continue;
    patterns.spell(covered, code);
    alphabet.spelling.build(code, alphabet, graph);
    letters += kLettersInARow;
    for (u32 label : graph.labels) {
      u32& number = vertex_numbers[label];
      if (number == kNone) number = vertex_names.add(vertex_texts[label]);
      vertex_labels.push_back(number);
      letters += vertex_texts[label].size();
    }
    for (Step edge : graph.edges) {
      ShownEdge shown(edge, alphabet);
      std::string_view label = alphabet.shown_edge_label(shown.label);
      u32& number = edge_numbers[shown.label];
      if (number == kNone) number = edge_names.add(label);
      sources.push_back(shown.source);
      targets.push_back(shown.target);
      edge_labels.push_back(number);
      letters += kLettersInAnEdge + 2 * label.size() +
                 vertex_texts[graph.labels[edge.from]].size() +
                 vertex_texts[graph.labels[edge.to]].size();
    }
    vertex_starts.push_back(vertex_labels.size());
    edge_starts.push_back(sources.size());
  }
}

}  // namespace oofsg
