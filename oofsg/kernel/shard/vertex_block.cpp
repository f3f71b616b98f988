#include "shard/vertex_block.h"

#include <numeric>

#include "shard/columns.h"

namespace oofsg {

VertexBlock::VertexBlock(std::string_view data) {
  Reader in(data);
  first = in.value<u32>();
  vertex_labels = read_numbers(in);
  arc_starts = read_starts(in);
  for (auto* column : {&targets, &arc_links, &links}) *column = read_numbers(in);
  for (Texts* texts : {&labels, &vertex_ids, &graph}) *texts = read_texts(in);
  require(in.done() && arc_starts.size() == size_t{size()} + 1 &&
              targets.size() == arc_starts.back() && arc_links.size() == targets.size() &&
              graph.size() == 2 && size() < kNone - first &&
              (vertex_ids.size() == 0 || vertex_ids.size() == size()),
          "a block's columns differ in length");
  bool known = all_below(vertex_labels, labels.size()) && all_below(arc_links, link_count());
  for (u32 number = 0; number < link_count(); ++number) {
    auto [edge_label, target_label, way] = link(number);
    known = known && edge_label < labels.size() && target_label < labels.size() && way <= kLoop;
  }
  require(known, "a block uses a label that it does not hold");
}

VertexBlock::VertexBlock(const Shard& shard)
    : vertex_labels(shard.vertex_labels), labels(shard.labels), ancestry(shard.ancestry) {
  for (size_t at = 0; at + 2 < shard.triples.size(); at += 3) {
    const u32* triple = &shard.triples[at];
    links.insert(links.end(), {triple[1], triple[2], kOut, triple[1], triple[0], kIn, triple[1],
                               triple[0], kLoop});
  }
  auto for_each_arc = [&](auto take) {
    for (size_t each = 0; each < shard.size(); ++each) {
      u32 base = shard.vertex_starts[each];
      for (u32 edge = shard.edge_starts[each]; edge < shard.edge_starts[each + 1]; ++edge) {
        u32 source = base + shard.sources[edge], target = base + shard.targets[edge];
        u32 first_link = 3 * shard.edge_triples[edge];
        take(source, target, first_link + (source == target ? kLoop : kOut));
        if (source != target) take(target, source, first_link + kIn);
      }
    }
  };
  arc_starts.assign(size() + 2, 0);
  for_each_arc([&](u32 source, u32, u32) { ++arc_starts[source + 2]; });
  std::partial_sum(arc_starts.begin(), arc_starts.end(), arc_starts.begin());
  targets.resize(arc_starts.back());
  arc_links.resize(arc_starts.back());
  for_each_arc([&](u32 source, u32 target, u32 number) {
    u32 at = arc_starts[source + 1]++;
    targets[at] = target;
    arc_links[at] = number;
  });
  arc_starts.pop_back();
}

std::string VertexBlock::save() const {
  Writer out;
  out.value(first);
  write_numbers(out, vertex_labels);
  write_starts(out, arc_starts);
  for (auto* column : {&targets, &arc_links, &links}) write_numbers(out, *column);
  for (const Texts* texts : {&labels, &vertex_ids, &graph}) write_texts(out, *texts);
  return std::move(out.data);
}

std::string VertexBlock::vertex_id(u32 vertex) const {
  return vertex_ids.size() ? std::string(vertex_ids[vertex]) : std::to_string(first + vertex);
}

void ShardOfBlocks::add(const VertexBlock& block) {
  require(block.first == ids_.size(), "a graph's blocks do not follow one another");
  if (block.first == 0) graph_ = block.graph;
  for (u32 vertex = 0; vertex < block.size(); ++vertex) {
    builder_.add_vertex(builder_.label(block.labels[block.vertex_labels[vertex]]));
    ids_.push_back(block.vertex_id(vertex));
    for (u32 arc = block.arc_starts[vertex]; arc < block.arc_starts[vertex + 1]; ++arc) {
      VertexBlock::Link link = block.link(block.arc_links[arc]);
      if (link.way == VertexBlock::kIn) continue;
      builder_.add_edge(block.first + vertex, block.targets[arc],
                        builder_.label(block.labels[link.edge_label]));
    }
  }
}

std::string ShardOfBlocks::finish() {
  require(graph_.size() == 2, "a graph has no blocks");
  builder_.end_graph(graph_[0], graph_[1], &ids_);
  return builder_.finish();
}

}  // namespace oofsg
