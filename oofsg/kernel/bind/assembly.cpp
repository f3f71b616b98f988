// Binds the steps of assembling a large graph (see shard/assembly).
#include <array>

#include "bind/bind.h"
#include "shard/assembly/block_making.h"
#include "shard/assembly/id_resolver.h"
#include "shard/census_letters.h"
#include "shard/text/plain_rows.h"

namespace oofsg {
namespace {

using SectionBytes = std::vector<nb::bytes>;

SectionViews section_views(const SectionBytes& sections) {
  SectionViews views;
  for (const nb::bytes& section : sections) views.push_back(view(section));
  return views;
}

void bind_fragments(nb::module_& module) {
  module.attr("ID_BUCKETS") = kIdBuckets;
  nb::class_<Fragments>(module, "Fragments")
      .def(nb::init<size_t, size_t>())
      .def("add_vertex", &Fragments::add_vertex, "id"_a, "label"_a, "line"_a,
           "own_id"_a = nb::none())
      .def("add_edge", &Fragments::add_edge)
      .def("seal", &Fragments::seal)
      .def_rw("erases_edge_labels", &Fragments::erases_edge_labels)
      .def_prop_ro("open_ids", &Fragments::open_ids)
      .def_ro("sealed", &Fragments::sealed)
      .def_ro("vertices", &Fragments::vertices)
      .def_ro("edges", &Fragments::edges)
      .def_prop_ro("label_excess", &Fragments::label_excess)
      .def_prop_ro("ready", [](const Fragments& fragments) { return fragments.ready.size(); })
      .def("take", [](Fragments& fragments) {
        if (fragments.ready.empty()) throw nb::index_error();
        Fragments::Sealed taken = std::move(fragments.ready.front());
        fragments.ready.pop_front();
        return std::pair(to_bytes(taken.questions), to_bytes(taken.edges));
      });
  nb::class_<RowLayout>(module, "RowLayout")
      .def(nb::init<char, int, int, int, int, int, int, bool, std::string>());
  module.def("read_plain_rows",
             [](Fragments& fragments, const RowLayout& layout, const nb::bytes& text, size_t offset,
                u64 line) { return read_plain_rows(fragments, layout, view(text), offset, line); });
}

void bind_id_resolver(nb::module_& module) {
  nb::enum_<VertexRule>(module, "VertexRule")
      .value("DECLARED", VertexRule::kDeclared)
      .value("IMPLIED", VertexRule::kImplied)
      .value("MERGED", VertexRule::kMerged);
  nb::enum_<VertexLabels>(module, "VertexLabels")
      .value("GIVEN", VertexLabels::kGiven)
      .value("IDS", VertexLabels::kIds)
      .value("ERASED", VertexLabels::kErased);
  nb::class_<IdResolver>(module, "IdResolver")
      .def(nb::init<VertexRule, VertexLabels>())
      .def("add", [](IdResolver& ids, const nb::bytes& questions) { ids.add(view(questions)); })
      .def("first_mentions", [](const IdResolver& ids) { return to_bytes(ids.first_mentions()); })
      .def("answers", [](IdResolver& ids,
                         const nb::bytes& numbers) { return to_bytes(ids.answers(view(numbers))); })
      .def_ro("fault", &IdResolver::fault)
      .def_ro("unlabelled", &IdResolver::unlabelled);
  module.def("rank_mentions", [](const SectionBytes& sections, u32 first) {
    return to_bytes(rank_mentions(section_views(sections), first));
  });
}

void bind_block_making(nb::module_& module) {
  nb::class_<BlockCutter>(module, "BlockCutter")
      .def(nb::init<u64>())
      .def("add", [](BlockCutter& cutter,
                     const SectionBytes& vertices) { cutter.add(section_views(vertices)); })
      .def_ro("firsts", &BlockCutter::firsts)
      .def_ro("rows", &BlockCutter::rows);
  module.def("census_letters", [](const Shard& shard, u64) { return census_letters(shard); });
  module.def("census_letters", [](const VertexBlock& block, u64 enough) {
    return without_gil([&] { return census_letters(block, enough); });
  });
  module.def("spread_arcs", [](const nb::bytes& edges, const SectionBytes& answers,
                               const SectionBytes& vertices, const std::vector<u32>& firsts) {
    return to_bytes(with_offsets(
        spread_arcs(view(edges), section_views(answers), section_views(vertices), firsts)));
  });
  module.def("make_block", [](u32 first, const SectionBytes& sections, std::string_view name) {
    return to_bytes(make_block(first, section_views(sections), name).save());
  });
  module.def("whole_fragment", [](const nb::bytes& edges, const SectionBytes& answers,
                                  const SectionBytes& vertices) {
    return to_bytes(whole_fragment(view(edges), section_views(answers), section_views(vertices)));
  });
}

// The sources, targets and labels of the edges that start in the block.
auto edges_from_block(const VertexBlock& block) {
  std::vector<u32> sources, targets;
  std::vector<u32> labels;
  for (u32 vertex = 0; vertex < block.size(); ++vertex) {
    for (u32 arc = block.arc_starts[vertex]; arc < block.arc_starts[vertex + 1]; ++arc) {
      VertexBlock::Link link = block.link(block.arc_links[arc]);
      if (link.way == VertexBlock::kIn) continue;
      sources.push_back(block.first + vertex);
      targets.push_back(block.targets[arc]);
      labels.push_back(link.edge_label);
    }
  }
  return std::array{sources, targets, labels};
}

void bind_block_contents(nb::module_& module) {
  module.def("count_block_repeats", count_block_repeats);
  module.def("with_name_and_class",
             [](VertexBlock block, std::string_view name, std::string_view graph_class) {
               block.graph.truncate(0);
               block.graph.push_back(name);
               block.graph.push_back(graph_class);
               return to_bytes(block.save());
             });
  module.def("block_columns", [](const VertexBlock& block) {
    auto [sources, targets, edge_labels] = edges_from_block(block);
    return std::tuple(strings_in(block.labels), array_as_bytes(block.vertex_labels),
                      array_as_bytes(sources), array_as_bytes(targets),
                      array_as_bytes(edge_labels));
  });
}

}  // namespace

void bind_assembly(nb::module_& module) {
  bind_fragments(module);
  bind_id_resolver(module);
  bind_block_making(module);
  bind_block_contents(module);
}

}  // namespace oofsg
