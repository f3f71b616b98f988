// Binds what geometric patterns need besides the steps of a level: their kind, and the removal of
// near-copies.
#include "kinds/geometric.h"

#include "bind/bind.h"
#include "pattern/geometric/near_copies.h"
#include "shard/points/pair_census.h"

namespace oofsg {
namespace {

nb::bytes pair_census(const GeometricKind& kind, const Shard& shard, const nb::bytes& mask,
                      const nb::bytes& frequent, u32 part, u32 parts, size_t room,
                      const StopFlag& stop) {
  return to_bytes(without_gil([&, kept = view(mask), rows = view(frequent)] {
    return take_pair_census(shard, kept, kind.windows, rows, part, parts, room, Pacer(&stop));
  }));
}

}  // namespace

void bind_geometric(nb::module_& module) {
  module.attr("WINDOW_SLACK") = Windows::kSlack;
  nb::class_<GeometricKind>(module, "Geometry")
      .def("__init__",
           [](GeometricKind* self, double step, double cutoff,
              const std::vector<std::string>& names, bool wants_supergraphs) {
             Windows windows(step, cutoff, names);
             new (self) GeometricKind(
                 std::make_unique<GeometricGrammar>(std::move(windows), wants_supergraphs));
           })
      .def(
          "alphabet",
          [](const GeometricKind& kind, const nb::bytes& rows) {
            return new Alphabet(view(rows), Direction::kIgnored, kind);
          },
          nb::rv_policy::take_ownership, nb::keep_alive<0, 1>())
      .def("census", pair_census);
  module.def(
      "plan_with_probes",
      [](const Plan& plan, const Tally& tally, Rules rules, u64 least, u32 first, u32 most_nodes) {
        return plan_with_probes(plan, tally, {rules, least}, first, most_nodes);
      },
      nb::keep_alive<0, 1>(), Unlocked());
  module.def(
      "prune_geometric",
      [](const Alphabet& alphabet, const Plan& plan, const Tally& tally, Rules rules, u64 least) {
        require(&alphabet == &plan.alphabet, "a plan of another run");
        return prune_geometric(plan, tally, {rules, least});
      },
      nb::keep_alive<0, 1>(), Unlocked());
  module.def("without_near_copies", [](const Patterns& patterns) {
    return to_bytes(without_gil([&] { return without_near_copies(patterns); }));
  });
}

}  // namespace oofsg
