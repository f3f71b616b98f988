// What the binding files share. Only they include nanobind.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "bytes.h"

namespace oofsg {

namespace nb = nanobind;
using namespace nb::literals;

inline std::string_view view(const nb::bytes& data) { return {data.c_str(), data.size()}; }
inline nb::bytes to_bytes(std::string_view data) { return nb::bytes(data.data(), data.size()); }

template <class Work>
auto without_gil(Work work) {
  nb::gil_scoped_release released;
  return work();
}

void bind_mining(nb::module_& module);
void bind_columns(nb::module_& module);
void bind_shard(nb::module_& module);
void bind_tve(nb::module_& module);
void bind_packer(nb::module_& module);

}  // namespace oofsg
