#include "shard/inexact_census.h"

#include "shard/alone.h"
#include "shard/demand.h"

namespace oofsg {

Shard with_vertex_marks(const Shard& shard, bool keeps_edges) {
  Shard result = shard;
  u32 mark = shard.labels.size(), first_triple = shard.triples.size() / 3;
  result.labels.push_back(std::string(1, kRingMark));
  for (u32 label = 0; label < mark; ++label)
    result.triples.insert(result.triples.end(), {label, mark, label});
  for (auto* column : {&result.sources, &result.targets, &result.edge_triples}) column->clear();
  auto add = [&](u32 source, u32 target, u32 triple) {
    result.sources.push_back(source);
    result.targets.push_back(target);
    result.edge_triples.push_back(triple);
  };
  for (size_t graph = 0; graph < shard.size(); ++graph) {
    for (u32 at = shard.edge_starts[graph]; keeps_edges && at < shard.edge_starts[graph + 1]; ++at)
      add(shard.sources[at], shard.targets[at], shard.edge_triples[at]);
    for (u32 vertex = 0; vertex < shard.vertex_count(graph); ++vertex)
      add(vertex, vertex, first_triple + shard.vertex_labels[shard.vertex_starts[graph] + vertex]);
    result.edge_starts[graph + 1] = result.sources.size();
  }
  return result;
}

std::string take_end_census(const Shard& shard, Mask mask, std::string_view frequent, u32 part,
                            u32 parts) {
  require(mask.empty() || mask.size() == shard.size(), "a mask does not fit its shard");
  require(part < parts, "no such part");
  Dictionary labels;
  std::vector<u32> numbers;  // per label of the shard
  for (size_t at = 0; at < shard.labels.size(); ++at)
    numbers.push_back(labels.add(shard.labels[at]));

  struct Row {
    std::string_view key;
    u32 target;
    u64 graphs;
  };
  std::vector<std::vector<Row>> by_source(labels.texts().size());
  for (Reader in(frequent); !in.done();) {
    std::string_view key = CensusRow::read(in).key;
    if (key[0] != kEdgeTag) continue;
    EdgeKeyLabels edge(key);
    if (key[1] == kAloneMark) continue;
    u32 source = labels.find(edge.source), target = labels.find(edge.target);
    if (source != kNone && target != kNone && hash_text(key) % parts == part)
      by_source[source].push_back({key, target, 0});
  }

  std::vector<u32> counts(by_source.size()), present;
  for (size_t graph = 0; graph < shard.size(); ++graph) {
    if (!included(mask, graph)) continue;
    for (u32 at = shard.vertex_starts[graph]; at < shard.vertex_starts[graph + 1]; ++at) {
      u32 label = numbers[shard.vertex_labels[at]];
      if (counts[label]++ == 0) present.push_back(label);
    }
    for (u32 label : present) {
      for (Row& row : by_source[label]) row.graphs += counts[row.target] > (row.target == label);
    }
    for (; !present.empty(); present.pop_back()) counts[present.back()] = 0;
  }

  Writer out;
  for (const auto& rows : by_source) {
    for (const Row& row : rows) {
      if (row.graphs == 0) continue;
      std::string key = std::string{kEdgeTag, kAloneMark}.append(row.key.substr(1));
      CensusRow{row.graphs, row.graphs, key}.write(out);
    }
  }
  return std::move(out.data);
}

}  // namespace oofsg
