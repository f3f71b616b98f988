// Binds what --closed, --maximal and --delta need besides the level loop: the search for
// supergraphs, the search by closures, and the descent to a run's size limits.
#include "bind/bind.h"
#include "bind/keys.h"
#include "pattern/closed/bounded_parts.h"
#include "pattern/closed/closures.h"
#include "pattern/level/supergraphs.h"
#include "tile/edge_sets.h"

namespace oofsg {
namespace {

void bind_supergraphs(nb::module_& module) {
  module.def("best_children", best_children, Unlocked());
  nb::class_<Supergraphs>(module, "Supergraphs")
      .def(
          "__init__",
          [](Supergraphs* self, const Alphabet& alphabet, Form form, bool by_vertex, double share,
             bool never_larger) {
            new (self) Supergraphs(alphabet, {form, by_vertex, share, never_larger});
          },
          nb::keep_alive<1, 2>())
      .def("wait_for",
           [](Supergraphs& self, const Patterns& smaller, const nb::bytes& mask) {
             without_gil([&, raw = view(mask)] { self.wait_for(smaller, raw); });
           })
      .def("take_apart",
           [](Supergraphs& self, const Patterns& larger, u32 first, u32 last, const nb::bytes& mask,
              const StopFlag& stop) {
             return without_gil([&, raw = view(mask)] {
               return self.take_apart(larger, first, last, raw, Pacer(&stop));
             });
           })
      .def("found", &Supergraphs::found);
}

// `Descent` and `BoundedParts` have the same methods, and differ only in their constructors.
template <class Parts>
nb::class_<Parts> bind_layers(nb::module_& module, const char* name) {
  nb::class_<Parts> bound(module, name);
  bound
      .def("add",
           [](Parts& self, const Patterns& patterns, const nb::bytes& mask, size_t most_bytes) {
             without_gil([&, raw = view(mask)] { self.add(patterns, raw, most_bytes); });
           })
      .def_prop_ro("layers_left", &Parts::layers_left)
      .def_prop_ro("next_steps", &Parts::next_steps)
      .def(
          "descend",
          [](Parts& self, size_t most_bytes, const StopFlag& stop) {
            self.descend(most_bytes, Pacer(&stop));
          },
          Unlocked())
      .def("__len__", &Parts::size)
      .def("keys", [](const Parts& self, u32 first, u32 last) {
        return list_of_keys(without_gil([&] { return self.keys(first, last); }));
      });
  return bound;
}

void bind_descents(nb::module_& module) {
  bind_layers<Descent>(module, "Descent")
      .def(
          "__init__",
          [](Descent* self, const Alphabet& alphabet, Form form, std::pair<u32, u32> limits) {
            new (self) Descent(alphabet, form, {limits.first, limits.second});
          },
          nb::keep_alive<1, 2>());
  bind_layers<BoundedParts>(module, "BoundedParts")
      .def(
          "__init__",
          [](BoundedParts* self, const Alphabet& alphabet, Form form, std::pair<u32, u32> limits,
             Bounds bounds) {
            new (self) BoundedParts(alphabet, form, {limits.first, limits.second}, bounds);
          },
          nb::keep_alive<1, 2>());
}

void bind_closures(nb::module_& module) {
  module.def("list_edge_sets", [](const Tiles& tiles) {
    return to_bytes(without_gil([&] { return list_edge_sets(tiles); }));
  });
  nb::class_<EdgeSets>(module, "EdgeSets")
      .def(nb::init<const Alphabet&>(), nb::keep_alive<1, 2>())
      .def("add",
           [](EdgeSets& self, const nb::bytes& listed) {
             without_gil([&, raw = view(listed)] { self.add(raw); });
           })
      .def("finish", &EdgeSets::finish, Unlocked())
      .def_prop_ro("size", &EdgeSets::bytes);
  nb::class_<ClosureSearch>(module, "ClosureSearch")
      .def(
          "__init__",
          [](ClosureSearch* self, const EdgeSets& sets, Form form, u32 threshold,
             std::pair<u32, u32> limits, size_t most_bytes, const std::vector<u32>& place) {
            without_gil([&] {
              new (self) ClosureSearch(sets, form, threshold, {limits.first, limits.second},
                                       most_bytes, place);
            });
          },
          nb::keep_alive<1, 2>())
      .def("more",
           [](ClosureSearch& self, u64 work, const StopFlag& stop) {
             nb::list found;
             for (const ClosedPattern& each :
                  without_gil([&] { return self.more(work, Pacer(&stop)); }))
               found.append(nb::make_tuple(to_bytes(each.key), each.support, each.best,
                                           each.reaches_a_limit));
             return found;
           })
      .def_prop_ro("is_done", &ClosureSearch::is_done)
      .def_prop_ro("place", &ClosureSearch::place)
      .def_ro("tried", &ClosureSearch::tried)
      .def_ro("work_past_limits", &ClosureSearch::work_past_limits);
}

}  // namespace

void bind_closed(nb::module_& module) {
  bind_supergraphs(module);
  bind_descents(module);
  bind_closures(module);
}

}  // namespace oofsg
