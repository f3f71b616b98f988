// Binds what ranks and tests patterns against classes or values: their scores, the shuffles of the
// classes, and leaving patterns out of a block.
#include <nanobind/ndarray.h>

#include "base/scores.h"
#include "base/shuffles.h"
#include "bind/bind.h"
#include "pattern/level/subset.h"

namespace oofsg {
namespace {

template <class T>
using FlatArray = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class T>
ArrayView<T> flat_view(const FlatArray<T>& array) {
  return {array.data(), array.size()};
}

std::vector<double> flat_copy(const FlatArray<double>& array) {
  return {array.data(), array.data() + array.size()};
}

void make_scorer(Scorer* self, const FlatArray<u32>& strata, const FlatArray<u32>& columns,
                 const FlatArray<double>& values, const FlatArray<double>& sizes,
                 const FlatArray<double>& means, const FlatArray<double>& spreads) {
  require(strata.size() == columns.size() && strata.size() == values.size(),
          "the graphs' arrays differ in length");
  std::vector<Scorer::Graph> graphs(strata.size());
  for (size_t at = 0; at < graphs.size(); ++at) {
    graphs[at] = {strata.data()[at], columns.data()[at], values.data()[at]};
  }
  new (self) Scorer(std::move(graphs), flat_copy(sizes), flat_copy(means), flat_copy(spreads));
}

}  // namespace

void bind_findings(nb::module_& module) {
  nb::class_<Scorer>(module, "Scorer")
      .def("__init__", make_scorer)
      .def("of",
           [](const Scorer& scorer, const FlatArray<u32>& starts, const FlatArray<u32>& graphs) {
             auto [scores, columns] = without_gil([&] {
               return scorer.of({flat_view(starts), flat_view(graphs), scorer.population()});
             });
             return nb::make_tuple(array_as_bytes(scores), array_as_bytes(columns));
           });
  module.attr("SHUFFLES_IN_A_GROUP") = kShufflesInAGroup;
  module.def("shuffled_classes",
             [](const FlatArray<u32>& classes, u32 tested, u64 seed, u64 first, u32 count) {
               return to_bytes(without_gil([&] {
                 return shuffled_classes(flat_view(classes), tested, seed, first, count);
               }));
             });
  module.def("lower_tables", [](const FlatArray<u32>& starts, const FlatArray<u32>& graphs,
                                const FlatArray<u32>& classes, u32 tested, const nb::bytes& bits,
                                const FlatArray<double>& least) {
    return without_gil([&, raw = view(bits)] {
      Holders holders(flat_view(starts), flat_view(graphs), classes.size());
      return lower_tables(holders, flat_view(classes), tested, raw, flat_view(least));
    });
  });
  module.def(
      "subset_of",
      [](const Patterns& patterns, const nb::bytes& mask) {
        return without_gil([&, raw = view(mask)] { return subset_of(patterns, raw); });
      },
      nb::keep_alive<0, 1>());
}

}  // namespace oofsg
