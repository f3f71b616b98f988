// Blocks of patterns. Each refers to its alphabet, which `keep_alive` holds for it.
#include "bind/amounts.h"
#include "bind/bind.h"
#include "pattern/level/generate.h"
#include "pattern/text.h"
#include "tile/as_pattern.h"

namespace oofsg {
namespace {

template <class Field>
auto column(Field Patterns::Entry::* field) {
  return [field](const Patterns& patterns) {
    std::vector<Field> values;
    for (const auto& entry : patterns.entries) values.push_back(entry.*field);
    return values;
  };
}

nb::object exact_supports(const Patterns& patterns) {
  nb::object supports = nb::cast(column(&Patterns::Entry::support)(patterns));
  for (const auto& [index, support] : patterns.huge_supports) supports[index] = to_int(support);
  return supports;
}

// Each as both of its ends see it.
std::vector<u32> edge_types_in(const Patterns& patterns) {
  std::vector<u32> types;
  for (const Node& node : patterns.tree.nodes)
    types.insert(types.end(), {node.step.type, patterns.alphabet.types[node.step.type].reverse});
  std::sort(types.begin(), types.end());
  types.erase(std::unique(types.begin(), types.end()), types.end());
  return types;
}

auto describe(const Patterns& patterns, u32 index) {
  if (index >= patterns.size()) throw nb::index_error();
  const Alphabet& alphabet = patterns.alphabet;
  Code code;
  PatternGraph graph;
  patterns.spell(index, code);
  alphabet.spelling.build(code, alphabet, graph);
  std::vector<std::string_view> labels;
  std::vector<std::tuple<u32, u32, std::string_view>> edges;
  for (u32 label : graph.labels) labels.push_back(alphabet.vertex_labels.texts()[label]);
  for (Step edge : graph.edges) {
    ShownEdge shown(edge, alphabet);
    edges.emplace_back(shown.source, shown.target, alphabet.shown_edge_label(shown.label));
  }
  return std::pair(labels, edges);
}

}  // namespace

void bind_patterns(nb::module_& module) {
  nb::class_<Patterns>(module, "Patterns")
      .def("__init__", load<Patterns>, nb::keep_alive<1, 2>())
      .def_static("of_types", first_patterns, nb::keep_alive<0, 1>())
      .def_static("of_graph", as_pattern, nb::keep_alive<0, 1>())
      .def("save", saved<Patterns>)
      .def("__len__", &Patterns::size)
      .def("supports", exact_supports)
      .def("weight",
           [](const Patterns& patterns, u32 first, u32 last) {
             patterns.check_range(first, last);
             u64 total = 0;
             for (; first < last; ++first) total += patterns.entries[first].weight;
             return total;
           })
      .def("weights", column(&Patterns::Entry::weight))
      .def("parents", column(&Patterns::Entry::parent))
      .def("vertex_counts",
           [](const Patterns& patterns) {
             std::vector<u32> counts;
             for (auto& entry : patterns.entries)
               counts.push_back(patterns.tree.vertices[entry.node]);
             return counts;
           })
      .def("edge_types", edge_types_in)
      .def("describe", describe)
      .def("text", [](const Patterns& patterns, u32 first, u32 last, const nb::bytes& mask, u64 id,
                      const nb::bytes& supports) {
        return to_bytes(without_gil([&, kept = view(mask), raw = view(supports)] {
          return write_text(patterns, first, last, kept, id, raw);
        }));
      });
  bind_results(module);
}

}  // namespace oofsg
