// Binds what network motifs need: counting small patterns by formulas, and counting patterns in
// random networks.
#include "bind/amounts.h"
#include "bind/bind.h"
#include "bind/slice.h"
#include "search/graphlets/candidates.h"
#include "search/motifs/at_random.h"

namespace oofsg {
namespace {

void bind_graphlets(nb::module_& module) {
  nb::class_<GraphletCandidates>(module, "GraphletCandidates")
      .def(nb::init<const Network&>(), nb::keep_alive<1, 2>(), Unlocked())
      .def_static("most_vertices",
                  [](const Network& network) {
                    return Graphlets::most_vertices(network.alphabet, network.arc_count);
                  })
      .def_static("bytes_for",
                  [](const Network& network) -> std::optional<u64> {
                    if (!Graphlets::most_vertices(network.alphabet, network.arc_count)) return {};
                    return Graphlets::bytes_for(network.vertices, network.arc_count);
                  })
      .def("count", [](GraphletCandidates& candidates, const Plan& plan, const nb::bytes& progress,
                       double seconds, const StopFlag& stop) {
        return without_gil([&, raw = view(progress)] {
          auto answer = candidates.count(plan, raw, seconds, stop);
          return Slice{std::move(answer.tally), false, answer.vertices_left, answer.progress, 0};
        });
      });
  module.def("without_graphlets", without_graphlets, nb::keep_alive<0, 1>(), Unlocked());
  module.def("with_graphlet_totals", with_graphlet_totals, Unlocked());
}

nb::list sums_at_random(const RandomNetworks& networks, u64 first, u64 last, const StopFlag& stop) {
  Pacer pacer(&stop);
  nb::list listed;
  for (const RandomSums& sums : without_gil([&] { return networks.count(first, last, pacer); })) {
    listed.append(nb::make_tuple(to_int(sums.total), to_int(sums.squares), sums.at_least));
  }
  return listed;
}

}  // namespace

void bind_motifs(nb::module_& module) {
  bind_graphlets(module);
  nb::class_<RandomNetworks>(module, "RandomNetworks")
      .def(
          "__init__",
          [](RandomNetworks* self, const Network& network, const nb::bytes& graph_sizes, u64 seed,
             const StopFlag& stop) {
            without_gil([&, raw = view(graph_sizes)] {
              std::vector<u32> sizes(raw.size() / sizeof(u32));
              if (!sizes.empty()) std::memcpy(sizes.data(), raw.data(), sizes.size() * sizeof(u32));
              new (self) RandomNetworks(network, sizes, seed, Pacer(&stop));
            });
          },
          nb::keep_alive<1, 2>())
      .def_static("bytes_for", RandomNetworks::bytes_for)
      .def("add",
           [](RandomNetworks& networks, const Patterns& patterns, const nb::bytes& mask) {
             without_gil([&, raw = view(mask)] { networks.add(patterns, raw); });
           })
      .def("count", sums_at_random)
      .def("edges", &RandomNetworks::edges_of, "number"_a, "rounds"_a = Switching::kRounds,
           Unlocked());
}

}  // namespace oofsg
