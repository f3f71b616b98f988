// What rooted trees need besides the steps of a level.
#include "bind/bind.h"
#include "shard/rooted.h"
#include "shard/text/zaki.h"

namespace oofsg {
namespace {

nb::bytes path_census(const Shard& shard, const nb::bytes& mask, const nb::bytes& labels, u32 part,
                      u32 parts, u32 longest_path, size_t most_bytes) {
  return to_bytes(without_gil([&, kept = view(mask), rows = view(labels)] {
    return take_path_census(shard, kept, rows, part, parts, longest_path, most_bytes);
  }));
}

auto read_zaki(const nb::bytes& lines, bool with_class) {
  ZakiTrees trees = without_gil([&, raw = view(lines)] { return parse_zaki(raw, with_class); });
  return std::tuple(to_bytes(trees.shard), trees.graphs, trees.faults);
}

// Whatever lays out or walks trees can raise it, so it is made the user's error here, once.
void raise_tree_error(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const TreeError& error) {
    nb::object type = nb::module_::import_("oofsg.base.errors").attr("InputError");
    PyErr_SetString(type.ptr(), error.what());
  }
}

}  // namespace

void bind_trees(nb::module_& module) {
  nb::register_exception_translator(raise_tree_error);
  module.def("path_census", path_census);
  module.def("parse_zaki", read_zaki);
  module.def("count_zaki", [](const nb::bytes& lines) { return count_zaki(view(lines)); });
}

}  // namespace oofsg
