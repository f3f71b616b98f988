// Whole rings, connectivity and induced patterns: preparing shards, and telling which patterns
// qualify.
#include "bind/keys.h"
#include "join/matches.h"
#include "pattern/connected/connected.h"
#include "pattern/connected/pieces.h"
#include "shard/alone.h"
#include "shard/shortest_rings.h"

namespace oofsg {
namespace {

// For each pattern that some graph holds: its index, and the highest `worth` of such a graph.
std::vector<std::pair<u32, u64>> best_holders(const Tiles& tiles, const Plan& plan,
                                              WalkLimits limits, const std::vector<u64>& worth) {
  std::vector<u64> best;
  match(tiles, plan, Detail::kGraphs, limits, [&](std::string_view frame) {
    for (Reader in(frame); !in.done();) {
      u32 index = in.value<u32>(), graph = in.value<u32>();
      require(graph < worth.size(), "a graph has no worth");
      if (index >= best.size()) best.resize(index + 1);
      best[index] = std::max(best[index], worth[graph]);
    }
  });
  std::vector<std::pair<u32, u64>> found;
  for (u32 index = 0; index < best.size(); ++index) {
    if (best[index]) found.emplace_back(index, best[index]);
  }
  return found;
}

// The places of the edges that lie on no cycle.
std::vector<u32> bridges(u32 vertices, const std::vector<std::pair<u32, u32>>& edges) {
  PlainGraph graph;
  graph.start(vertices);
  for (auto [a, b] : edges) {
    require(a < vertices && b < vertices, "an edge ends at no vertex");
    graph.add(a, b);
  }
  graph.finish();
  std::vector<u8> on_cycle = Cuts().sturdy_links(graph, 2, false);
  std::vector<u32> found;
  for (u32 edge = 0; edge < edges.size(); ++edge) {
    if (graph.link_of[edge] != kNone && !on_cycle[graph.link_of[edge]]) found.push_back(edge);
  }
  return found;
}

nb::list list_pieces(Demand demand, const Patterns& patterns, const nb::bytes& mask, Form form) {
  return list_of_keys(without_gil(
      [&, raw = view(mask)] { return sturdy_pieces(patterns, raw, demand.connectivity, form); }));
}

}  // namespace

void bind_demand(nb::module_& module) {
  module.def("best_holders", best_holders, Unlocked());
  module.def("bridges", bridges);
  bind_keys(module);
  module.def("edges_alone", edges_alone, Unlocked());
  module.attr("LARGEST_RING") = RingSizes::kLargest;
  module.attr("ANY_RING") = RingSizes::kAny;
  module.def(
      "shortest_rings",
      [](const Shard& shard, const StopFlag& stop) { return shortest_rings(shard, &stop); },
      Unlocked());
  module.def("other_labels_on_cycles", other_labels_on_cycles, Unlocked());
  nb::class_<Demand>(module, "Demand")
      .def("__init__",
           [](Demand* self, std::pair<u32, u32> rings, u32 connectivity) {
             bool is_any = rings.first == 3 && rings.second == RingSizes::kAny;
             bool fits = rings.second <= RingSizes::kLargest && (rings.first >= 3 || !rings.second);
             require(is_any || fits, "no ring has that size");
             new (self) Demand{{rings.first, rings.second}, connectivity};
           })
      .def(
          "prepared",
          [](Demand demand, const Shard& shard, const StopFlag& stop) {
            return prepared(shard, demand, &stop);
          },
          Unlocked())
      .def("pieces", list_pieces)
      .def("met_by", [](Demand demand, const Patterns& patterns) {
        return to_bytes(without_gil([&] { return meets_demand(patterns, demand); }));
      });
}

}  // namespace oofsg
