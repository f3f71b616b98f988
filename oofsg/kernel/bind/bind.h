// The files in bind/ expose the kernel to Python, and this header has the helpers that they share.
// No other folder includes nanobind. Long work runs without the GIL, so that threads can work in
// parallel, and it must touch no Python object in that time.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "pattern/alphabet.h"

namespace oofsg {

namespace nb = nanobind;
using namespace nb::literals;

inline std::string_view view(const nb::bytes& data) { return {data.c_str(), data.size()}; }
inline nb::bytes to_bytes(std::string_view data) { return nb::bytes(data.data(), data.size()); }

template <class Item>
nb::bytes array_as_bytes(const std::vector<Item>& items) {
  return nb::bytes(items.data(), items.size() * sizeof(Item));
}

inline std::vector<std::string_view> strings_in(const Texts& texts) {
  std::vector<std::string_view> strings;
  for (size_t at = 0; at < texts.size(); ++at) strings.push_back(texts[at]);
  return strings;
}

template <class Work>
auto without_gil(Work work) {
  nb::gil_scoped_release released;
  return work();
}

using Unlocked = nb::call_guard<nb::gil_scoped_release>;

template <class Block>
nb::bytes saved(const Block& block) {
  return to_bytes(without_gil([&] { return block.save(); }));
}

template <class Block>
void load(Block* self, const Alphabet& alphabet, const nb::bytes& data) {
  without_gil([&, raw = view(data)] { new (self) Block(alphabet, raw); });
}

// Each file of bindings defines one of these.
void bind_ahead(nb::module_& module);
void bind_assembly(nb::module_& module);
void bind_bounds(nb::module_& module);
void bind_closed(nb::module_& module);
void bind_columns(nb::module_& module);
void bind_demand(nb::module_& module);
void bind_disjoint(nb::module_& module);
void bind_findings(nb::module_& module);
void bind_general(nb::module_& module);
void bind_geometric(nb::module_& module);
void bind_inexact(nb::module_& module);
void bind_keys(nb::module_& module);
void bind_marks(nb::module_& module);
void bind_memory(nb::module_& module);
void bind_mining(nb::module_& module);
void bind_motifs(nb::module_& module);
void bind_network(nb::module_& module);
void bind_occurrences(nb::module_& module);
void bind_packer(nb::module_& module);
void bind_patterns(nb::module_& module);
void bind_query(nb::module_& module);
void bind_results(nb::module_& module);
void bind_shard(nb::module_& module);
void bind_smiles(nb::module_& module);
void bind_subtrees(nb::module_& module);
void bind_trees(nb::module_& module);
void bind_tve(nb::module_& module);
void bind_whole_subtrees(nb::module_& module);

}  // namespace oofsg
