// Binds the classes by which Python writes and matches a run's patterns: Cells, Shapes, Merger and
// HitTable.
#include <nanobind/ndarray.h>

#include "bind/bind.h"
#include "join/hits.h"
#include "pattern/merger.h"
#include "pattern/table/notations.h"

namespace oofsg {
namespace {

using NumbersBuffer = nb::ndarray<const u32, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

NumbersView numbers_in(const NumbersBuffer& buffer) { return {buffer.data(), buffer.size()}; }

void bind_cells(nb::module_& module) {
  nb::class_<Cells>(module, "Cells")
      .def("__init__",
           [](Cells* self, const nb::iterable& texts) {
             Cells cells;
             for (nb::handle text : texts) {
               cells.push_back(nb::isinstance<nb::bytes>(text) ? view(nb::borrow<nb::bytes>(text))
                                                               : nb::cast<std::string_view>(text));
             }
             new (self) Cells(std::move(cells));
           })
      .def_static("of_numbers", cells_of_numbers)
      .def_static("of_letters",
                  [](const nb::bytes& letters, const NumbersBuffer& starts) {
                    return cells_of_letters(view(letters), numbers_in(starts));
                  })
      .def_static(
          "joined",
          [](const std::vector<const Cells*>& columns, size_t rows, const nb::bytes& separator) {
            return without_gil(
                [&, raw = view(separator)] { return joined_cells(columns, rows, raw); });
          })
      .def("__len__", &Cells::size)
      .def("letters", [](const Cells& cells) { return to_bytes(cells.letters); })
      .def("starts", [](const Cells& cells) { return array_as_bytes(cells.starts); })
      .def("strings", strings_in)
      .def("picked",
           [](const Cells& table, const NumbersBuffer& indexes) {
             return without_gil([&] { return picked_cells(table, numbers_in(indexes)); });
           })
      .def("listed", [](const Cells& table, const NumbersBuffer& indexes,
                        const NumbersBuffer& starts, const nb::bytes& separator, size_t enough) {
        return without_gil([&, raw = view(separator)] {
          return listed_cells(table, numbers_in(indexes), numbers_in(starts), raw, enough);
        });
      });
}

auto flat_column(std::vector<u32> Shapes::* column) {
  return [column](const Shapes& shapes) { return array_as_bytes(shapes.*column); };
}

auto sizes_between(std::vector<u32> Shapes::* column) {
  return [column](const Shapes& shapes) {
    const std::vector<u32>& starts = shapes.*column;
    std::vector<u32> sizes;
    for (size_t at = 1; at < starts.size(); ++at) sizes.push_back(starts[at] - starts[at - 1]);
    return sizes;
  };
}

void bind_shapes(nb::module_& module) {
  nb::enum_<Syntax>(module, "Syntax")
      .value("code", Syntax::kCode)
      .value("labels", Syntax::kLabels)
      .value("edges", Syntax::kEdges)
      .value("brackets", Syntax::kBrackets)
      .value("smarts", Syntax::kSmarts)
      .value("smarts_of_rings", Syntax::kSmartsOfRings);
  nb::class_<Shapes>(module, "Shapes")
      .def(nb::init<const std::vector<std::string_view>&, const std::vector<Shapes::NamedEdge>&>())
      .def_static("of_block",
                  [](const Patterns& patterns, u32 first, const nb::bytes& mask, size_t enough) {
                    return without_gil(
                        [&, raw = view(mask)] { return Shapes(patterns, first, raw, enough); });
                  })
      .def("__len__", &Shapes::size)
      .def_ro("covered", &Shapes::covered)
      .def("vertex_names",
           [](const Shapes& shapes) { return strings_in(shapes.vertex_names.texts()); })
      .def("edge_names", [](const Shapes& shapes) { return strings_in(shapes.edge_names.texts()); })
      .def("vertex_counts", sizes_between(&Shapes::vertex_starts))
      .def("edge_counts", sizes_between(&Shapes::edge_starts))
      .def("vertex_starts", flat_column(&Shapes::vertex_starts))
      .def("edge_starts", flat_column(&Shapes::edge_starts))
      .def("vertex_labels", flat_column(&Shapes::vertex_labels))
      .def("sources", flat_column(&Shapes::sources))
      .def("targets", flat_column(&Shapes::targets))
      .def("edge_labels", flat_column(&Shapes::edge_labels))
      .def("write", write_shapes, Unlocked());
}

void bind_hits(nb::module_& module) {
  nb::class_<Merger>(module, "Merger")
      .def(nb::init<const Alphabet&>(), nb::keep_alive<1, 2>())
      .def("add", &Merger::add, Unlocked())
      .def("__len__", &Merger::size)
      .def_prop_ro("nodes", &Merger::nodes)
      .def("finish", &Merger::finish, nb::keep_alive<0, 1>());
  nb::class_<HitTable>(module, "HitTable")
      .def(nb::init<u32, u32, u32>())
      .def("mark", &HitTable::mark, Unlocked())
      .def("count", &HitTable::count, Unlocked())
      .def("part",
           [](const HitTable& table, u32 first, size_t enough) {
             auto [starts, graphs, counts] = without_gil([&] { return table.part(first, enough); });
             return nb::make_tuple(array_as_bytes(starts), array_as_bytes(graphs),
                                   array_as_bytes(counts));
           })
      .def("huge_counts", [](const HitTable& table) {
        nb::list huge;
        for (auto& [pattern, graph, digits] : table.huge)
          huge.append(nb::make_tuple(pattern, graph, to_bytes(digits)));
        return huge;
      });
}

}  // namespace

void bind_results(nb::module_& module) {
  bind_cells(module);
  bind_shapes(module);
  bind_hits(module);
}

}  // namespace oofsg
