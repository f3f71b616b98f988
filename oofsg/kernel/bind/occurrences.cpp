// Counting occurrences without listing them.
#include "bind/occurrences.h"

#include "bind/amounts.h"
#include "bind/slice.h"
#include "join/occurrence_tally.h"
#include "search/occurrences/in_network.h"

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

}  // namespace

void bind_occurrences(nb::module_& module) {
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
