// Bounds on degrees, diameter and density: pruning shards, and telling which patterns keep them.
#include "bind/bind.h"
#include "pattern/closed/bounded_parts.h"

namespace oofsg {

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
}

}  // namespace oofsg
