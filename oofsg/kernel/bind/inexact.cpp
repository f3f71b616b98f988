// Binds the kinds of kinds/inexact.h. `bind_mining` must have been called.
#include "kinds/inexact.h"

#include "bind/bind.h"
#include "pattern/patterns.h"
#include "shard/inexact_census.h"

namespace oofsg {
namespace {

struct InexactKind {
  std::shared_ptr<const Kind> kind;
};

std::vector<u32> edge_counts(const Patterns& patterns) {
  std::vector<u32> counts;
  Code code;
  PatternGraph graph;
  for (u32 index = 0; index < patterns.size(); ++index) {
    patterns.spell(index, code);
    patterns.alphabet.spelling.build(code, patterns.alphabet, graph);
    counts.push_back(graph.edges.size());
  }
  return counts;
}

}  // namespace

void bind_inexact(nb::module_& module) {
  nb::class_<InexactKind>(module, "InexactKind")
      .def_static("missing_edges",
                  [](u32 most_missing, u64 edge_support, u64 min_support) {
                    return InexactKind{missing_edges_kind(most_missing, edge_support, min_support)};
                  })
      .def_static("quasi_cliques",
                  [](const std::vector<u32>& least_degrees) {
                    return InexactKind{quasi_clique_kind(least_degrees)};
                  })
      .def_static("unconnected",
                  [](u32 max_edges) { return InexactKind{unconnected_kind(max_edges)}; });
  nb::borrow<nb::class_<Alphabet>>(nb::type<Alphabet>())
      .def(
          "__init__",
          [](Alphabet* self, const nb::bytes& rows, Direction direction, const InexactKind& given) {
            new (self) Alphabet(view(rows), direction, *given.kind);
          },
          nb::keep_alive<1, 4>());
  module.def("count_edges", edge_counts, Unlocked());
  module.def("with_vertex_marks", with_vertex_marks, Unlocked());
  module.def("end_census", [](const Shard& shard, const nb::bytes& mask, const nb::bytes& frequent,
                              u32 part, u32 parts) {
    return to_bytes(without_gil([&, kept = view(mask), rows = view(frequent)] {
      return take_end_census(shard, kept, rows, part, parts);
    }));
  });
}

}  // namespace oofsg
