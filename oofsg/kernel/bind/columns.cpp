// A shard's columns as flat arrays, so that DB-FSG can load them in bulk.
#include "bind/bind.h"
#include "shard/shard.h"

namespace oofsg {
namespace {

// The labels, and each column of numbers as native u32 under its name in `Shard`.
auto shard_columns(const Shard& shard) {
  nb::dict columns;
  columns["vertex_starts"] = array_as_bytes(shard.vertex_starts);
  columns["edge_starts"] = array_as_bytes(shard.edge_starts);
  columns["vertex_labels"] = array_as_bytes(shard.vertex_labels);
  columns["sources"] = array_as_bytes(shard.sources);
  columns["targets"] = array_as_bytes(shard.targets);
  columns["edge_triples"] = array_as_bytes(shard.edge_triples);
  columns["triples"] = array_as_bytes(shard.triples);
  return std::make_pair(strings_in(shard.labels), columns);
}

}  // namespace

void bind_columns(nb::module_& module) { module.def("shard_columns", shard_columns, "shard"_a); }

}  // namespace oofsg
