#include "shard/demand.h"

namespace oofsg {
namespace {

// Each triple gets a marked copy, so many places further on.
u32 add_marked_triples(Shard& shard) {
  u32 count = shard.triples.size() / 3;
  std::vector<u32> marked(shard.labels.size(), kNone);
  for (u32 triple = 0; triple < count; ++triple) {
    u32 source = shard.triples[3 * triple], label = shard.triples[3 * triple + 1],
        target = shard.triples[3 * triple + 2];
    if (marked[label] == kNone) {
      marked[label] = shard.labels.size();
      shard.labels.push_back(kRingMark + std::string(shard.labels[label]));
    }
    shard.triples.insert(shard.triples.end(), {source, marked[label], target});
  }
  return count;
}

}  // namespace

Shard prepared(const Shard& shard, Demand demand, const StopFlag* stop) {
  Shard result = shard;
  u32 to_marked = demand.rings.most ? add_marked_triples(result) : 0, kept = 0;
  PlainGraph plain;
  RingFinder rings(demand.rings, stop);
  Cuts cuts;
  for (size_t graph = 0; graph < shard.size(); ++graph) {
    u32 first = shard.edge_starts[graph], last = shard.edge_starts[graph + 1];
    shard.load_plain(graph, plain);
    const auto* on_ring = demand.rings.most ? &rings.on_rings(plain) : nullptr;
    const auto* sturdy =
        demand.connectivity > 1 ? &cuts.sturdy_links(plain, demand.connectivity, false) : nullptr;
    for (u32 edge = first; edge < last; ++edge) {
      u32 link = plain.link_of[edge - first];
      if (link != kNone && sturdy && !(*sturdy)[link]) continue;
      bool is_ring_bond = link != kNone && on_ring && (*on_ring)[link];
      result.sources[kept] = shard.sources[edge];
      result.targets[kept] = shard.targets[edge];
      result.edge_triples[kept++] = shard.edge_triples[edge] + is_ring_bond * to_marked;
    }
    result.edge_starts[graph + 1] = kept;
  }
  for (auto* column : {&result.sources, &result.targets, &result.edge_triples})
    column->resize(kept);
  return result;
}

}  // namespace oofsg
