// Packs the graphs that readers make in Python as they come, so that a batch of them is never held
// as Python objects.
#include "bind/bind.h"
#include "shard/shard.h"
#include "shard/text/tve_lines.h"
#include "shard/text/vertex_ids.h"
#include "shard/tve_labels.h"

namespace oofsg {
namespace {

using Strings = std::vector<std::string_view>;
using Edges = std::vector<std::tuple<u32, u32, std::string_view>>;

class Packer {
 public:
  // Returns the bytes of text in the graph. A graph that is refused leaves no vertex or edge.
  size_t add(std::string_view name, std::string_view graph_class, const Strings& vertex_ids,
             const Strings& vertex_labels, const Edges& edges,
             const std::vector<double>& coordinates, const std::vector<u32>& conformers) {
    letters_ = 0;
    ids_.clear();
    try {
      for (std::string_view id : vertex_ids) add_id(checked(id, "vertex id"));
      require(ids_.size() == vertex_labels.size(), "vertex ids and labels differ in number");
      for (std::string_view text : vertex_labels) builder_.add_vertex(label(text));
      require(coordinates.size() == 3 * conformers.size(), "a point lacks a coordinate");
      for (size_t i = 0; i < conformers.size(); ++i)
        builder_.add_place(&coordinates[3 * i], conformers[i]);
      for (auto [source, target, text] : edges) builder_.add_edge(source, target, label(text));
      builder_.end_graph(checked(name, "name"), checked(graph_class, "class"), ids_.texts());
    } catch (const BadData&) {
      builder_.drop_graph();
      throw;
    }
    return letters_;
  }

  // The same for the one graph of a shard, whose texts have been checked.
  size_t add_packed(std::string_view name, std::string_view graph_class, const Shard& shard) {
    require(shard.size() == 1, "a shard does not hold exactly one graph");
    letters_ = 0;
    ids_.clear();
    checked(name, "name");
    checked(graph_class, "class");
    for (u32 vertex = 0; vertex < shard.vertex_count(0); ++vertex) {
      add_id(checked(shard.vertex_id(0, vertex), "vertex id"));
    }
    for (u32 vertex = 0; vertex < shard.vertex_count(0); ++vertex) {
      builder_.add_vertex(label(shard.labels[shard.vertex_labels[vertex]]));
      builder_.copy_place(shard, vertex);
    }
    for (size_t edge = 0; edge < shard.sources.size(); ++edge) {
      u32 own = shard.edge_label(edge);
      builder_.add_edge(shard.sources[edge], shard.targets[edge], label(shard.labels[own]));
    }
    builder_.end_graph(name, graph_class, ids_.texts());
    return letters_;
  }

  size_t size() const { return builder_.size(); }
  nb::bytes finish() { return to_bytes(builder_.finish()); }

 private:
  void add_id(std::string_view id) {
    // Python's strings end in NUL, where `as_number` stops.
    if (!ids_.add(id, as_number(id))) throw BadData("two vertices have the id " + excerpt(id));
  }

  u32 label(std::string_view text) { return builder_.label(checked(text, "label")); }

  std::string_view checked(std::string_view text, const char* what) {
    letters_ += text.size();
    check_storable(text, what);
    return text;
  }

  ShardBuilder builder_;
  VertexIds ids_;
  size_t letters_ = 0;
};

// The same graphs, with the label of each vertex and of each edge as the two functions give it.
template <class VertexLabel, class EdgeLabel>
nb::bytes relabelled(const Shard& shard, VertexLabel vertex_label, EdgeLabel edge_label) {
  ShardBuilder builder;
  Texts ids;
  for (size_t graph = 0; graph < shard.size(); ++graph) {
    ids.truncate(0);
    for (u32 at = shard.vertex_starts[graph]; at < shard.vertex_starts[graph + 1]; ++at) {
      builder.add_vertex(builder.label(vertex_label(graph, at)));
      builder.copy_place(shard, at);
      if (shard.vertex_ids.size()) ids.push_back(shard.vertex_ids[at]);
    }
    for (u32 at = shard.edge_starts[graph]; at < shard.edge_starts[graph + 1]; ++at) {
      std::string_view old = shard.labels[shard.edge_label(at)];
      builder.add_edge(shard.sources[at], shard.targets[at], builder.label(edge_label(old)));
    }
    builder.end_graph(shard.names[graph], shard.classes[graph], ids.size() ? &ids : nullptr);
  }
  return to_bytes(builder.finish());
}

// The same graphs with "0" for each vertex label, each edge label, or both.
nb::bytes erase_labels(const Shard& shard, bool vertices, bool edges) {
  return relabelled(
      shard, [&](size_t, u32 at) { return vertices ? "0" : shard.labels[shard.vertex_labels[at]]; },
      [&](std::string_view old) { return edges ? "0" : old; });
}

nb::bytes label_by_ids(const Shard& shard) {
  return relabelled(
      shard,
      [&](size_t graph, u32 at) { return shard.vertex_id(graph, at - shard.vertex_starts[graph]); },
      [](std::string_view old) { return old; });
}

nb::bytes with_names(Shard shard, const std::vector<std::string_view>& names) {
  require(names.size() == shard.size(), "there must be one name for each graph");
  shard.names.truncate(0);
  for (auto name : names) shard.names.push_back(name);
  return to_bytes(shard.save());
}

// The same graphs with other classes.
nb::bytes with_classes(Shard shard, const std::vector<std::string_view>& classes) {
  require(classes.size() == shard.size(), "there must be one class for each graph");
  shard.classes.truncate(0);
  for (auto graph_class : classes) shard.classes.push_back(graph_class);
  return to_bytes(shard.save());
}

}  // namespace

void bind_packer(nb::module_& module) {
  module.def("erase_labels", erase_labels, "shard"_a, "vertices"_a, "edges"_a);
  module.def("label_by_ids", label_by_ids, "shard"_a);
  module.def("with_names", with_names, "shard"_a, "names"_a);
  module.def("with_classes", with_classes, "shard"_a, "classes"_a);
  nb::class_<Packer>(module, "Packer")
      .def(nb::init<>())
      .def("add", &Packer::add, "name"_a, "graph_class"_a, "vertex_ids"_a, "vertex_labels"_a,
           "edges"_a, "coordinates"_a = std::vector<double>(), "conformers"_a = std::vector<u32>())
      .def("add_packed", &Packer::add_packed)
      .def("__len__", &Packer::size)
      .def("finish", &Packer::finish);
}

}  // namespace oofsg
