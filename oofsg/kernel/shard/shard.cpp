#include "shard/shard.h"

#include <algorithm>
#include <cmath>

#include "base/plain_graph.h"
#include "shard/columns.h"

namespace oofsg {
namespace {

void check_edges(const Shard& shard, size_t graph) {
  const u32* labels = shard.vertex_labels.data() + shard.vertex_starts[graph];
  u32 vertices = shard.vertex_count(graph);
  for (u32 edge = shard.edge_starts[graph]; edge < shard.edge_starts[graph + 1]; ++edge) {
    u32 source = shard.sources[edge], target = shard.targets[edge];
    require(source < vertices && target < vertices, "an edge leaves its graph");
    const u32* triple = &shard.triples[3 * size_t{shard.edge_triples[edge]}];
    require(triple[0] == labels[source] && triple[2] == labels[target],
            "an edge disagrees with the labels of its ends");
  }
}

// `first` and `last` bound the vertices of one graph.
void check_places(const Shard& shard, size_t first, size_t last) {
  for (size_t at = 3 * first; at < 3 * last; ++at) {
    require(std::abs(shard.coordinates[at]) <= kMaxCoordinate,
            "a coordinate is not a number between -1e100 and 1e100");
  }
  require(std::is_sorted(shard.conformers.begin() + first, shard.conformers.begin() + last),
          "points are not in the order of their conformers");
}

void read_places(Reader& in, Shard& shard) {
  std::string_view raw = in.text();
  shard.conformers = read_numbers(in);
  require(!raw.empty() && shard.has_points() &&
              raw.size() == 3 * sizeof(double) * shard.conformers.size(),
          "a shard's points and vertices differ in number");
  shard.coordinates.resize(raw.size() / sizeof(double));
  std::memcpy(shard.coordinates.data(), raw.data(), raw.size());
}

}  // namespace

Shard::Shard(std::string_view data) {
  Reader in(data);
  vertex_starts = read_starts(in);
  edge_starts = read_starts(in);
  for (auto* column : {&vertex_labels, &sources, &targets, &edge_triples, &triples}) {
    *column = read_numbers(in);
  }
  for (Texts* texts : {&labels, &names, &classes, &vertex_ids}) *texts = read_texts(in);
  if (!in.done()) read_places(in, *this);
  size_t vertices = vertex_starts.back(), edges = edge_starts.back();
  require(in.done() && vertex_starts.size() == size() + 1 && edge_starts.size() == size() + 1 &&
              classes.size() == size() && vertex_labels.size() == vertices &&
              (vertex_ids.size() == 0 || vertex_ids.size() == vertices) &&
              sources.size() == edges && targets.size() == edges && edge_triples.size() == edges,
          "a shard's columns differ in length");
  require(all_below(vertex_labels, labels.size()) && all_below(triples, labels.size()) &&
              all_below(edge_triples, triples.size() / 3),
          "a shard uses a label that it does not hold");
  for (size_t graph = 0; graph < size(); ++graph) {
    check_edges(*this, graph);
    if (has_points()) check_places(*this, vertex_starts[graph], vertex_starts[graph + 1]);
  }
}

std::string Shard::save() const {
  Writer out;
  write_starts(out, vertex_starts);
  write_starts(out, edge_starts);
  for (auto* column : {&vertex_labels, &sources, &targets, &edge_triples, &triples}) {
    write_numbers(out, *column);
  }
  for (const Texts* texts : {&labels, &names, &classes, &vertex_ids}) write_texts(out, *texts);
  if (!conformers.empty()) {
    out.text(
        {reinterpret_cast<const char*>(coordinates.data()), coordinates.size() * sizeof(double)});
    write_numbers(out, conformers);
  }
  return std::move(out.data);
}

std::string Shard::vertex_id(size_t graph, u32 vertex) const {
  if (vertex_ids.size() == 0) return std::to_string(vertex);
  return std::string(vertex_ids[vertex_starts[graph] + vertex]);
}

void Shard::load_plain(size_t graph, PlainGraph& plain) const {
  plain.start(vertex_count(graph));
  for (u32 edge = edge_starts[graph]; edge < edge_starts[graph + 1]; ++edge)
    plain.add(sources[edge], targets[edge]);
  plain.finish();
}

inline size_t ShardBuilder::slot_of(const u32* triple) const {
  size_t mask = triple_slots_.size() - 1;
  size_t slot = mix(mix(u64{triple[0]} << 32 | triple[2]) + triple[1]) & mask;
  for (; triple_slots_[slot] != kNone; slot = (slot + 1) & mask) {
    const u32* held = &shard_.triples[3 * size_t{triple_slots_[slot]}];
    if (held[0] == triple[0] && held[1] == triple[1] && held[2] == triple[2]) break;
  }
  return slot;
}

inline u32 ShardBuilder::triple(u32 source_label, u32 edge_label, u32 target_label) {
  const u32 wanted[] = {source_label, edge_label, target_label};
  size_t slot = slot_of(wanted);
  if (triple_slots_[slot] != kNone) return triple_slots_[slot];
  u32 number = triple_slots_[slot] = shard_.triples.size() / 3;
  shard_.triples.insert(shard_.triples.end(), wanted, wanted + 3);
  if (2 * size_t{number} > triple_slots_.size()) {
    triple_slots_.assign(2 * triple_slots_.size(), kNone);
    for (size_t i = 0; i <= number; ++i) triple_slots_[slot_of(&shard_.triples[3 * i])] = i;
  }
  return number;
}

void ShardBuilder::spell_out_ids(size_t graphs) {
  for (; spelled_graphs_ < graphs; ++spelled_graphs_) {
    for (u32 vertex = 0; vertex < shard_.vertex_count(spelled_graphs_); ++vertex) {
      shard_.vertex_ids.push_back(std::to_string(vertex));
    }
  }
}

void ShardBuilder::end_graph(std::string_view name, std::string_view graph_class,
                             const Texts* vertex_ids) {
  size_t first_vertex = shard_.vertex_starts.back(), first_edge = shard_.edge_starts.back();
  size_t vertices = shard_.vertex_labels.size() - first_vertex;
  size_t edges = shard_.sources.size() - first_edge;
  require(vertices <= kMaxGraphSize && edges <= kMaxGraphSize,
          "a graph has more than 67,108,864 vertices or edges");
  require(all_below(shard_.sources.data() + first_edge, edges, vertices) &&
              all_below(shard_.targets.data() + first_edge, edges, vertices),
          "an edge uses a vertex that its graph does not have");
  require(!vertex_ids || vertex_ids->size() == vertices, "vertex ids and labels differ in number");
  if (!shard_.conformers.empty()) {
    require(shard_.has_points(), "some vertices have a place in space and others have none");
    check_places(shard_, first_vertex, first_vertex + vertices);
  }

  const u32* labels = shard_.vertex_labels.data() + first_vertex;
  for (size_t edge = first_edge; edge < shard_.sources.size(); ++edge) {
    u32& label = shard_.edge_triples[edge];
    label = triple(labels[shard_.sources[edge]], label, labels[shard_.targets[edge]]);
  }
  if (vertex_ids) {
    spell_out_ids(size());
    for (size_t vertex = 0; vertex < vertices; ++vertex) {
      shard_.vertex_ids.push_back((*vertex_ids)[vertex]);
    }
    ++spelled_graphs_;
  }
  shard_.vertex_starts.push_back(shard_.vertex_labels.size());
  shard_.edge_starts.push_back(shard_.sources.size());
  shard_.names.push_back(name);
  shard_.classes.push_back(graph_class);
}

void ShardBuilder::drop_graph() {
  shard_.vertex_labels.resize(shard_.vertex_starts.back());
  shard_.conformers.resize(std::min(shard_.conformers.size(), shard_.vertex_labels.size()));
  shard_.coordinates.resize(3 * shard_.conformers.size());
  for (auto* column : {&shard_.sources, &shard_.targets, &shard_.edge_triples}) {
    column->resize(shard_.edge_starts.back());
  }
}

std::string ShardBuilder::finish() {
  if (spelled_graphs_ > 0) spell_out_ids(size());
  shard_.labels = labels_.texts();
  return shard_.save();
}

}  // namespace oofsg
