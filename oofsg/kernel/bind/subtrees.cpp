// Binds the depth-first search below some patterns (see subtrees/explorer.h), and the choice of
// vector instructions.
#include "bind/bind.h"
#include "subtrees/explorer.h"

namespace oofsg {

void bind_subtrees(nb::module_& module) {
  nb::enum_<Vectors>(module, "Vectors")
      .value("portable", Vectors::kPortable)
      .value("avx2", Vectors::kAvx2)
      .value("avx512", Vectors::kAvx512);
  module.def("widest_vectors", widest_vectors);
  module.def("allow_vectors", [](Vectors widest) { widest_allowed = widest; });
  nb::class_<FlatGraphs>(module, "FlatGraphs")
      .def("__init__", load<FlatGraphs>, nb::keep_alive<1, 2>())
      .def_static(
          "of_tiles",
          [](const Alphabet& alphabet, const Tiles& tiles) {
            require(&alphabet == &tiles.alphabet, "tiles of another run");
            return FlatGraphs(tiles);
          },
          nb::keep_alive<0, 1>(), Unlocked())
      .def(
          "sample",
          [](const FlatGraphs& all, const Alphabet& alphabet, double share) {
            require(&alphabet == &all.alphabet, "graphs of another run");
            return FlatGraphs(all, share);
          },
          nb::keep_alive<0, 2>(), Unlocked())
      .def("save", saved<FlatGraphs>)
      .def_prop_ro("size", &FlatGraphs::bytes)
      .def_ro("most_vertices", &FlatGraphs::most_vertices);
  nb::class_<SubtreeSpace>(module, "SubtreeSpace").def(nb::init<size_t>());
  nb::class_<SubtreeLimits>(module, "SubtreeLimits")
      .def(
          "__init__",
          [](SubtreeLimits* self, u64 threshold, u32 depth, u64 most_patterns, double seconds,
             u64 most_instances, u64 crowd, u64 in_a_graph, double first_share) {
            new (self) SubtreeLimits{threshold,   depth,          most_patterns,      seconds,
                                     first_share, most_instances, {crowd, in_a_graph}};
          },
          "threshold"_a, "depth"_a, "most_patterns"_a, "seconds"_a, "most_instances"_a, "crowd"_a,
          "crowd_in_a_graph"_a, "first_share"_a = 1.0);
  nb::class_<Explorer>(module, "Explorer")
      .def(nb::init<const Alphabet&, Rules, SubtreeLimits, SubtreeSpace&, u32, const StopFlag&>(),
           nb::keep_alive<1, 2>(), nb::keep_alive<1, 5>(), nb::keep_alive<1, 7>())
      .def("add_roots", &Explorer::add_roots, Unlocked())
      .def(
          "add_graphs",
          [](Explorer& explorer, const FlatGraphs& graphs) { explorer.add_graphs(graphs, true); },
          nb::keep_alive<1, 2>(), Unlocked())
      .def(
          "copy_graphs",
          [](Explorer& explorer, const FlatGraphs& graphs) { explorer.add_graphs(graphs, false); },
          Unlocked())
      .def(
          "guess",
          [](Explorer& explorer, u64 least, u64 least_kept, u64 most_rows) {
            explorer.guess({least, least_kept, most_rows});
          },
          "least"_a, "least_kept"_a, "most_rows"_a, Unlocked())
      .def("finish",
           [](Explorer& explorer) {
             nb::list broods;
             for (Brood& each : without_gil([&] { return explorer.finish(); })) {
               broods.append(nb::make_tuple(each.owner, each.first, each.last, each.depth,
                                            each.candidates, each.instances, each.size, each.weight,
                                            to_bytes(std::string(std::move(each.patterns)))));
             }
             return broods;
           })
      .def_prop_ro("fullness", &Explorer::fullness)
      .def_prop_ro("rows", &Explorer::rows_made);
}

}  // namespace oofsg
