// Binds the counts of occurrences and of orbits (see search/occurrences and join/orbits.h).
#include "bind/amounts.h"
#include "bind/bind.h"
#include "bind/slice.h"
#include "join/occurrence_tally.h"
#include "join/orbits.h"
#include "search/occurrences/in_network.h"
#include "search/occurrences/schedule.h"
#include "search/occurrences/whole_census.h"

namespace oofsg {
namespace {

Slice occurrences_in_network(const Network& network, std::pair<u32, u32> range, const Plan& plan,
                             double seconds, const nb::bytes& remainder, const StopFlag& stop) {
  return without_gil([&, place = view(remainder)] {
    Pacer pacer(&stop);
    pacer.allow_pause_after(seconds);
    auto done = count_in_network(network, plan, range.first, range.second, place, pacer);
    return Slice{std::move(done.tally), false, done.vertices_left, done.remainder, pacer.steps};
  });
}

Slice occurrences_in_tiles(const Tiles& tiles, const Plan& plan, WalkLimits limits) {
  return Slice{count_occurrences_in_tiles(tiles, plan, limits), false, 0, {}, 0};
}

nb::tuple census_slice(const WholeCensus& census, std::pair<u32, u32> range, double seconds,
                       u32 most_forms, const nb::bytes& remainder, const StopFlag& stop) {
  Pacer pacer(&stop);
  pacer.allow_pause_after(seconds);
  auto slice = without_gil([&, place = view(remainder)] {
    return census.count(range.first, range.second, place, most_forms, pacer);
  });
  nb::list found;
  for (const auto& [key, count] : slice.found)
    found.append(nb::make_tuple(to_bytes(key), to_int(count)));
  return nb::make_tuple(found, slice.vertices_left, to_bytes(slice.remainder), pacer.steps);
}

nb::tuple orbits_in_tiles(const Tiles& tiles, const std::vector<OrbitBlock>& blocks,
                          std::pair<u32, u32> vertices, WalkLimits limits) {
  auto rows = without_gil([&] { return count_orbits(tiles, blocks, vertices, limits); });
  Writer places;
  nb::list counts;
  for (const OrbitRow& row : rows) {
    for (u32 number : {row.graph, row.vertex, row.pattern, row.orbit}) places.value(number);
    counts.append(to_int(row.occurrences));
  }
  return nb::make_tuple(to_bytes(places.data), counts);
}

void bind_whole_census(nb::module_& module) {
  nb::class_<WholeCensus>(module, "WholeCensus")
      .def(
          "__init__",
          [](WholeCensus* self, const Network& network, u32 vertices, u32 edges, Shape shape,
             Form form, u64 room, u32 threads, const StopFlag& stop) {
            Spanning wanted{whole_conditions(network.alphabet).no_other_edges, edges, shape};
            new (self) WholeCensus(network, vertices, wanted, form, room, threads, Pacer(&stop));
          },
          nb::keep_alive<1, 2>(), Unlocked())
      .def_static("most_vertices",
                  [](const Alphabet& alphabet) {
                    bool is_induced = whole_conditions(alphabet).no_other_edges;
                    return is_induced ? kMostInASet : kMostInASetUnlessInduced;
                  })
      .def_prop_ro("pays", &WholeCensus::pays)
      .def("count", census_slice);
}

}  // namespace

void bind_occurrences(nb::module_& module) {
  bind_whole_census(module);
  module.def("orbits_in_tiles", orbits_in_tiles);
  module.def("orbits_of", orbits_of_pattern);
  module.def("occurrences_in_network", occurrences_in_network);
  module.def("occurrences_in_tiles", occurrences_in_tiles, Unlocked());
  module.def(
      "types_in_network",
      [](const Network& network, std::pair<u32, u32> range, const StopFlag& stop) {
        return count_types_in_network(network, range.first, range.second, Pacer(&stop));
      },
      Unlocked());
  module.def("types_in_tiles", count_types_in_tiles, Unlocked());
  module.def("census_of_occurrences",
             [](const nb::bytes& census, const Alphabet& alphabet, const std::vector<u64>& counts) {
               return to_bytes(census_of_occurrences(view(census), alphabet, counts));
             });
}

}  // namespace oofsg
