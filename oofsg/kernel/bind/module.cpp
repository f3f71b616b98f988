#include "bind/bind.h"

NB_MODULE(_kernel, module) {
  using namespace oofsg;
  // A program may still hold a run or a store when it ends, which is no reason for a warning.
  nb::set_leak_warnings(false);
  nb::exception<BadData>(module, "BadData", PyExc_ValueError);
  bind_shard(module);
  bind_tve(module);
  bind_packer(module);
  bind_smiles(module);
  bind_marks(module);
  bind_mining(module);
  bind_inexact(module);
  bind_closed(module);
  bind_query(module);
  bind_trees(module);
  bind_whole_subtrees(module);
  bind_bounds(module);
  bind_geometric(module);
  bind_ahead(module);
  bind_columns(module);
  bind_memory(module);
  bind_findings(module);
  bind_general(module);
  bind_motifs(module);
  bind_subtrees(module);
  bind_occurrences(module);
}
