// Lets exact matching answer a query whose vertices each accept several labels.
#include "bind/bind.h"
#include "shard/shard.h"

namespace oofsg {
namespace {

// The same graphs with "0" for each vertex label, and at each vertex a loop for every mark that
// `marks_of` gives its old label. Names, classes and ids are left out.
nb::bytes labels_as_loops(const Shard& shard, const nb::callable& marks_of) {
  std::vector<std::vector<std::string>> marks;
  for (size_t label = 0; label < shard.labels.size(); ++label) {
    marks.push_back(nb::cast<std::vector<std::string>>(marks_of(shard.labels[label])));
  }
  return to_bytes(without_gil([&] {
    ShardBuilder builder;
    for (size_t graph = 0; graph < shard.size(); ++graph) {
      for (u32 vertex = 0; vertex < shard.vertex_count(graph); ++vertex) {
        builder.add_vertex(builder.label("0"));
        for (const auto& mark : marks[shard.vertex_labels[shard.vertex_starts[graph] + vertex]]) {
          builder.add_edge(vertex, vertex, builder.label(mark));
        }
      }
      for (u32 at = shard.edge_starts[graph]; at < shard.edge_starts[graph + 1]; ++at) {
        u32 label = shard.edge_label(at);
        builder.add_edge(shard.sources[at], shard.targets[at], builder.label(shard.labels[label]));
      }
      builder.end_graph("", "", nullptr);
    }
    return builder.finish();
  }));
}

}  // namespace

void bind_marks(nb::module_& module) {
  module.def("labels_as_loops", labels_as_loops, "shard"_a, "marks_of"_a);
}

}  // namespace oofsg
