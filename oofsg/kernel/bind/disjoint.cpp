// Binds the counts of disjoint occurrences, and the search for patterns that compress a network
// (see search/disjoint).
#include "bind/bind.h"
#include "bind/slice.h"
#include "search/disjoint/disjoint_count.h"
#include "search/disjoint/single_edges.h"
#include "search/disjoint/substructure.h"

namespace oofsg {
namespace {

DisjointWork with_solver(DisjointWork work, const nb::callable& solve) {
  work.solve = [&solve](const Tangle& tangle, u32 needed) {
    nb::gil_scoped_acquire locked;
    return nb::cast<u32>(solve(array_as_bytes(tangle.starts), array_as_bytes(tangle.items),
                               array_as_bytes(tangle.chosen), tangle.most, needed));
  };
  return work;
}

// A remainder is the number of a node, in digits.
Slice count_copies(const Network& network, const Plan& plan, const DisjointWork& asked,
                   const nb::callable& solve, u32 first, double seconds, const StopFlag& stop) {
  DisjointWork work = with_solver(asked, solve);
  return without_gil([&] {
    Pacer pacer(&stop);
    DisjointCounts counts = count_disjoint(network, plan, work, first, seconds, pacer);
    return Slice{std::move(counts.tally), false, counts.left, std::to_string(counts.next),
                 pacer.steps};
  });
}

// A block with just this pattern, which can describe it.
Patterns block_of_one(const Alphabet& alphabet, const Code& code, u64 support) {
  Patterns patterns(alphabet);
  patterns.entries.push_back({support, 0, patterns.tree.append(code), 0, 0, 0});
  patterns.tree.link(alphabet);
  return patterns;
}

void bind_disjoint_counts(nb::module_& module) {
  nb::class_<DisjointWork>(module, "DisjointWork")
      .def("__init__", [](DisjointWork* self, bool by_edges, bool approximate, u64 threshold,
                          u64 room, std::vector<u32> sections) {
        new (self) DisjointWork{by_edges, approximate, threshold, room, std::move(sections), {}};
      });
  module.def("section_ends", section_ends, Unlocked());
  module.def("count_disjoint", count_copies);
  module.def("count_disjoint_edges", [](const Network& network, const std::vector<u32>& types,
                                        const DisjointWork& asked, const nb::callable& solve,
                                        const StopFlag& stop) {
    DisjointWork work = with_solver(asked, solve);
    Pacer pacer(&stop);
    return without_gil([&] { return count_disjoint_edges(network, types, work, pacer); });
  });
  module.def(
      "candidate_at",
      [](const Plan& plan, u32 node) {
        while (node < plan.size() && !plan.is_candidate(node)) ++node;
        require(node < plan.size(), "no such candidate");
        Code code;
        plan.tree.spell(node, code);
        return block_of_one(plan.alphabet, code, 0);
      },
      nb::keep_alive<0, 1>());
  module.def("single_edge_types", single_edge_types);
  module.def("rows_with_enough_pairs", [](const nb::bytes& census, u64 threshold) {
    return to_bytes(rows_with_enough_pairs(view(census), threshold));
  });
  module.def("settled_census",
             [](const Alphabet& alphabet, const std::vector<u64>& supports, u64 threshold) {
               return to_bytes(settled_census(alphabet, supports, threshold));
             });
}

void bind_compressor(nb::module_& module) {
  nb::class_<Substructure>(module, "Substructure")
      .def_ro("copies", &Substructure::copies)
      .def_prop_ro("saving", &Substructure::saving)
      .def_prop_ro("key", [](const Substructure& own) { return array_as_bytes(own.code); });
  nb::class_<Compressor>(module, "Compressor")
      .def(nb::init<const Network&>(), nb::keep_alive<1, 2>(), Unlocked())
      .def("single_edges", &Compressor::single_edges, Unlocked())
      .def(
          "children",
          [](const Compressor& self, const Substructure& parent, u32 most, const StopFlag& stop) {
            return self.children(parent, most, Pacer(&stop));
          },
          Unlocked())
      .def(
          "packed",
          [](const Compressor& self, Substructure own, u64 room, const StopFlag& stop) {
            self.pack(own, room, Pacer(&stop), nullptr);
            return own;
          },
          Unlocked())
      .def("copies",
           [](const Compressor& self, Substructure own, u64 room) {
             std::vector<u32> chosen;
             without_gil([&] { self.pack(own, room, Pacer(), &chosen); });
             return array_as_bytes(chosen);
           })
      .def(
          "as_block",
          [](const Compressor& self, const Substructure& own) {
            return block_of_one(self.network.alphabet, own.code, own.copies);
          },
          nb::keep_alive<0, 1>());
}

}  // namespace

void bind_disjoint(nb::module_& module) {
  nb::exception<TooManyOccurrences>(module, "TooManyOccurrences");
  bind_disjoint_counts(module);
  bind_compressor(module);
}

}  // namespace oofsg
