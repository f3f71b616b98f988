#include "shard/sample.h"

namespace oofsg {

void Sample::add(const Shard& shard, Mask mask) {
  require(mask.size() == shard.size(), "a mask does not fit its shard");
  for (size_t graph = 0; graph < shard.size(); ++graph) {
    if (!mask[graph]) continue;
    for (u32 at = shard.vertex_starts[graph]; at < shard.vertex_starts[graph + 1]; ++at) {
      builder_.add_vertex(builder_.label(shard.labels[shard.vertex_labels[at]]));
      builder_.copy_place(shard, at);
    }
    for (u32 edge = shard.edge_starts[graph]; edge < shard.edge_starts[graph + 1]; ++edge) {
      u32 label = shard.edge_label(edge);
      builder_.add_edge(shard.sources[edge], shard.targets[edge],
                        builder_.label(shard.labels[label]));
    }
    builder_.end_graph("", "", nullptr);
  }
}

}  // namespace oofsg
