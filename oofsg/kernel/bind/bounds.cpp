// Bounds on degrees, diameter and density: pruning shards, and telling which patterns keep them.
#include "bind/keys.h"
#include "pattern/closed/bounded_parts.h"

namespace oofsg {
namespace {

void bind_bounded_parts(nb::module_& module) {
  nb::class_<BoundedParts>(module, "BoundedParts")
      .def(
          "__init__",
          [](BoundedParts* self, const Alphabet& alphabet, Form form, std::pair<u32, u32> limits,
             Bounds bounds) {
            new (self) BoundedParts(alphabet, form, {limits.first, limits.second}, bounds);
          },
          nb::keep_alive<1, 2>())
      .def("add",
           [](BoundedParts& self, const Patterns& patterns, const nb::bytes& mask, size_t room) {
             without_gil([&, raw = view(mask)] { self.add(patterns, raw, room); });
           })
      .def(
          "descend",
          [](BoundedParts& self, size_t room, const StopFlag& stop) {
            self.descend(room, Pacer(&stop));
          },
          Unlocked())
      .def_prop_ro("layers_left", &BoundedParts::layers_left)
      .def_prop_ro("next_steps", &BoundedParts::next_steps)
      .def("__len__", &BoundedParts::size)
      .def("keys", [](const BoundedParts& self, u32 first, u32 last) {
        return list_of_keys(without_gil([&] { return self.keys(first, last); }));
      });
}

}  // namespace

void bind_bounds(nb::module_& module) {
  nb::class_<Bounds>(module, "Bounds")
      .def("__init__",
           [](Bounds* self, std::pair<u32, u32> degrees, u32 diameter, std::pair<u64, u64> density,
              u32 edges) {
             require(density.second > 0 && density.first <= density.second, "no such density");
             new (self) Bounds{degrees.first, degrees.second, diameter,
                               density.first, density.second, edges};
           })
      .def("kept_by",
           [](Bounds bounds, const Patterns& patterns) {
             return to_bytes(without_gil([&] { return keep_bounds(patterns, bounds); }));
           })
      .def(
          "cores",
          [](Bounds bounds, const Shard& shard, const StopFlag& stop) {
            return cores_of(shard, bounds.min_degree, Pacer(&stop));
          },
          Unlocked())
      .def(
          "most_dense_vertices",
          [](Bounds bounds, const Shard& shard, const StopFlag& stop) {
            return most_dense_vertices(shard, bounds, Pacer(&stop));
          },
          Unlocked());
  bind_bounded_parts(module);
}

}  // namespace oofsg
