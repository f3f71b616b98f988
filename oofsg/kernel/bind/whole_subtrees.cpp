// The two passes that find the frequent whole subtrees.
#include "bind/keys.h"
#include "join/trees/subtree_counts.h"

namespace oofsg {

void bind_whole_subtrees(nb::module_& module) {
  nb::class_<WholeQuestion>(module, "WholeQuestion")
      .def(
          "__init__",
          [](WholeQuestion* self, std::pair<u32, u32> limits, bool counts_graphs,
             std::pair<u32, u32> share, u64 hash_mask) {
            new (self) WholeQuestion{
                {limits.first, limits.second}, counts_graphs, share.first, share.second, hash_mask};
          })
      .def("count_hashes",
           [](WholeQuestion question, const Tiles& tiles) {
             return to_bytes(without_gil([&] { return count_subtree_hashes(tiles, question); }));
           })
      .def("spell", [](WholeQuestion question, const Tiles& tiles, const nb::bytes& hashes,
                       Form form, u64 place, size_t most_bytes, const StopFlag& stop) {
        SpelledSubtrees found = without_gil([&, raw = view(hashes)] {
          return spell_subtrees(tiles, question, raw, form, place, most_bytes, Pacer(&stop));
        });
        return nb::make_tuple(list_of_keys(found.keys), found.next, found.has_too_large);
      });
  module.def("rows_occurring", [](const nb::bytes& rows, u64 least) {
    return to_bytes(without_gil([&, raw = view(rows)] { return rows_occurring(raw, least); }));
  });
  module.def("sorted_hashes", [](const nb::bytes& rows) {
    return to_bytes(without_gil([raw = view(rows)] { return sorted_hashes(raw); }));
  });
}

}  // namespace oofsg
