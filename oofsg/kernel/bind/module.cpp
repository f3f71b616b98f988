#include "bind/bind.h"
#include "bind/query.h"
#include "bind/subtrees.h"

NB_MODULE(_kernel, module) {
  using namespace oofsg;
  nb::exception<BadData>(module, "BadData", PyExc_ValueError);
  bind_shard(module);
  bind_tve(module);
  bind_packer(module);
  bind_smiles(module);
  bind_marks(module);
  bind_mining(module);
  bind_query(module);
  bind_trees(module);
  bind_columns(module);
  bind_memory(module);
  bind_subtrees(module);
}
