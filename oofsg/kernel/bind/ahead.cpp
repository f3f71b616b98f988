// Binds the look-ahead, which goes straight to the maximal or the largest patterns (see
// search/ahead/look_ahead.h). It refers to its alphabet, which `keep_alive` holds for it.
#include "bind/bind.h"
#include "bind/keys.h"
#include "search/ahead/look_ahead.h"

namespace oofsg {

void bind_ahead(nb::module_& module) {
  using ahead::Halt, ahead::LookAhead;
  nb::enum_<Halt>(module, "Halt")
      .value("paused", Halt::kPaused)
      .value("allowance_spent", Halt::kAllowanceSpent)
      .value("out_of_room", Halt::kOutOfRoom)
      .value("finished", Halt::kFinished);
  nb::class_<LookAhead>(module, "LookAhead")
      .def(
          "__init__",
          [](LookAhead* self, const Alphabet& alphabet, std::optional<Demand> demand, Form form,
             u32 min_support, u32 min_edges, u32 top, size_t room) {
            RingSizes rings = demand.value_or(Demand{}).rings;
            new (self) LookAhead(alphabet, rings, min_support, {top, min_edges, form}, room);
          },
          "alphabet"_a, "demand"_a.none(), "form"_a, nb::kw_only(), "min_support"_a, "min_edges"_a,
          "top"_a, "room"_a, nb::keep_alive<1, 2>())
      .def_static("graphs_of",
                  [](const Tiles& tiles) -> nb::object {
                    auto graphs = without_gil([&] { return ahead::small_graphs(tiles); });
                    return graphs ? nb::object(to_bytes(*graphs)) : nb::none();
                  })
      .def("add",
           [](LookAhead& self, const nb::bytes& graphs) {
             return without_gil([&, raw = view(graphs)] { return self.add(raw); });
           })
      .def("start",
           [](LookAhead& self, const nb::bytes& state) {
             without_gil([&, raw = view(state)] { self.start(raw); });
           })
      .def("advance", &LookAhead::advance, Unlocked())
      .def("save", saved<LookAhead>)
      .def("found",
           [](LookAhead& self, size_t first, size_t count) {
             return list_of_keys(without_gil([&] { return self.findings().listed(first, count); }));
           })
      .def_prop_ro("steps", &LookAhead::steps)
      .def_prop_ro("most_edges", [](LookAhead& self) { return self.findings().most_edges; })
      .attr("STEPS_PER_SECOND") = ahead::Effort::kStepsPerSecond;
}

}  // namespace oofsg
