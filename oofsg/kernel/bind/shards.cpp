#include <numeric>

#include "bind/bind.h"
#include "shard/shard.h"

namespace oofsg {
namespace {

using Numbers = std::vector<u32>;
using Strings = std::vector<std::string_view>;

u64 sum(const Numbers& counts) { return std::accumulate(counts.begin(), counts.end(), u64{0}); }

nb::bytes pack_shard(const Strings& names, const Strings& classes, const Numbers& vertex_counts,
                     const Strings& vertex_ids, const Strings& vertex_labels,
                     const Numbers& edge_counts, const Numbers& sources, const Numbers& targets,
                     const Strings& edge_labels, const std::vector<double>& coordinates,
                     const Numbers& conformers) {
  size_t graphs = names.size(), vertices = sum(vertex_counts), edges = sum(edge_counts);
  require(classes.size() == graphs && vertex_counts.size() == graphs &&
              edge_counts.size() == graphs && vertex_ids.size() == vertices &&
              vertex_labels.size() == vertices && sources.size() == edges &&
              targets.size() == edges && edge_labels.size() == edges &&
              (conformers.empty() || conformers.size() == vertices) &&
              coordinates.size() == 3 * conformers.size(),
          "the columns of a shard differ in length");
  ShardBuilder builder;
  Texts ids;
  for (size_t graph = 0, vertex = 0, edge = 0; graph < graphs; ++graph) {
    bool counted = true;
    ids.truncate(0);
    for (u32 i = 0; i < vertex_counts[graph]; ++i, ++vertex) {
      builder.add_vertex(builder.label(vertex_labels[vertex]));
      if (!conformers.empty()) builder.add_place(&coordinates[3 * vertex], conformers[vertex]);
      ids.push_back(vertex_ids[vertex]);
      counted = counted && vertex_ids[vertex] == std::to_string(i);
    }
    for (u32 i = 0; i < edge_counts[graph]; ++i, ++edge) {
      builder.add_edge(sources[edge], targets[edge], builder.label(edge_labels[edge]));
    }
    builder.end_graph(names[graph], classes[graph], counted ? nullptr : &ids);
  }
  return to_bytes(builder.finish());
}

u32 vertex_count(const Shard& shard, size_t graph) {
  if (graph >= shard.size()) throw nb::index_error();
  return shard.vertex_count(graph);
}

Numbers vertex_counts(const Shard& shard) {
  Numbers counts;
  for (size_t graph = 0; graph < shard.size(); ++graph) counts.push_back(shard.vertex_count(graph));
  return counts;
}

std::vector<std::string> ids_of(const Shard& shard, size_t graph, const Numbers& vertices) {
  std::vector<std::string> ids;
  for (u32 vertex : vertices) {
    if (vertex >= vertex_count(shard, graph)) throw nb::index_error();
    ids.push_back(shard.vertex_id(graph, vertex));
  }
  return ids;
}

std::vector<std::string> vertex_ids(const Shard& shard, size_t graph) {
  std::vector<std::string> ids(vertex_count(shard, graph));
  for (u32 vertex = 0; vertex < ids.size(); ++vertex) ids[vertex] = shard.vertex_id(graph, vertex);
  return ids;
}

Strings vertex_labels(const Shard& shard, size_t graph) {
  Strings labels(vertex_count(shard, graph));
  for (u32 vertex = 0; vertex < labels.size(); ++vertex) {
    labels[vertex] = shard.labels[shard.vertex_labels[shard.vertex_starts[graph] + vertex]];
  }
  return labels;
}

// One graph's part of a column that has `width` values for each vertex, or none at all.
template <class T>
std::vector<T> part_of_graph(const Shard& shard, size_t graph, const std::vector<T>& column,
                             size_t width) {
  size_t count = vertex_count(shard, graph);
  if (column.empty()) return {};
  auto first = column.begin() + width * shard.vertex_starts[graph];
  return {first, first + width * count};
}

auto edges(const Shard& shard, size_t graph) {
  if (graph >= shard.size()) throw nb::index_error();
  std::vector<std::tuple<u32, u32, std::string_view>> all;
  for (u32 edge = shard.edge_starts[graph]; edge < shard.edge_starts[graph + 1]; ++edge) {
    u32 label = shard.edge_label(edge);
    all.emplace_back(shard.sources[edge], shard.targets[edge], shard.labels[label]);
  }
  return all;
}

}  // namespace

void bind_shard(nb::module_& module) {
  bind_assembly(module);
  module.def("pack_shard", pack_shard, "names"_a, "classes"_a, "vertex_counts"_a, "vertex_ids"_a,
             "vertex_labels"_a, "edge_counts"_a, "sources"_a, "targets"_a, "edge_labels"_a,
             "coordinates"_a = std::vector<double>(), "conformers"_a = Numbers());
  nb::class_<Shard>(module, "Shard")
      .def("__init__",
           [](Shard* self, const nb::bytes& data) {
             without_gil([&, raw = view(data)] { new (self) Shard(raw); });
           })
      .def("__len__", &Shard::size)
      .def_prop_ro("vertex_total", [](const Shard& shard) { return shard.vertex_labels.size(); })
      .def_prop_ro("edge_total", [](const Shard& shard) { return shard.sources.size(); })
      .def("names", [](const Shard& shard) { return strings_in(shard.names); })
      .def("name",
           [](const Shard& shard, size_t graph) {
             if (graph >= shard.size()) throw nb::index_error();
             return shard.names[graph];
           })
      .def("classes", [](const Shard& shard) { return strings_in(shard.classes); })
      .def("vertex_ids", vertex_ids)
      .def("ids_of", ids_of)
      .def("vertex_counts", vertex_counts)
      .def("vertex_labels", vertex_labels)
      .def_prop_ro("has_points", &Shard::has_points)
      .def("coordinates",
           [](const Shard& shard, size_t graph) {
             return part_of_graph(shard, graph, shard.coordinates, 3);
           })
      .def("conformers",
           [](const Shard& shard, size_t graph) {
             return part_of_graph(shard, graph, shard.conformers, 1);
           })
      .def("edges", edges);
}

}  // namespace oofsg
