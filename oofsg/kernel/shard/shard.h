// A shard is the unit in which input graphs are stored and worked on. It holds many graphs as
// columns, which correspond to the Vertex, Edge and SingleEdge rows of the OO-FSG paper. Each edge
// joins two vertices of its own graph. It also has a triple of labels, for its source, itself and
// its target, which must agree with the labels of those vertices. Edges are kept as the input gave
// them, repeats included.
//
// In a shard of points, each vertex also has a place in space and a conformer. A graph's conformers
// are numbered from 0, and its vertices are in the order of their conformers.
//
// Stored form: the columns in the order of `Shard`'s fields, as columns.h has them. Only a shard of
// points has the last two, and its coordinates are a count (u64) of bytes and then doubles.
#pragma once

#include "base/texts.h"
#include "shard/ancestry.h"

namespace oofsg {

// Vertices, and edges, in one graph. It keeps the arcs of a whole shard countable in 32 bits.
constexpr u32 kMaxGraphSize = 1 << 26;

// Sums of squared distances then stay far from overflow.
constexpr double kMaxCoordinate = 1e100;

// One byte a graph, zero for those left out. An empty mask leaves out none.
using Mask = std::string_view;

inline bool included(Mask mask, size_t index) { return mask.empty() || mask[index]; }

class PlainGraph;

// Labels are numbered within the shard, so that shards can be written independently.
struct Shard {
  std::vector<u32> vertex_starts{0};  // per graph, and one past the last
  std::vector<u32> edge_starts{0};    // likewise
  std::vector<u32> vertex_labels;     // per vertex
  std::vector<u32> sources, targets;  // per edge, counted from its graph's first vertex
  std::vector<u32> edge_triples;      // per edge
  std::vector<u32> triples;           // source label, edge label, target label; three each
  Texts labels;
  Texts names, classes;             // per graph; an empty class is none
  Texts vertex_ids;                 // per vertex, or none at all if every graph counts 0, 1, 2, ...
  std::vector<double> coordinates;  // x, y and z per vertex, within kMaxCoordinate, or none at all
  std::vector<u32> conformers;      // per vertex, or none at all
  Ancestry ancestry;                // only under a taxonomy

  Shard() = default;
  explicit Shard(std::string_view data);  // checks every number
  std::string save() const;

  size_t size() const { return names.size(); }
  u32 vertex_count(size_t graph) const { return vertex_starts[graph + 1] - vertex_starts[graph]; }
  std::string vertex_id(size_t graph, u32 vertex) const;
  // The label of an edge that is counted through the whole shard.
  u32 edge_label(size_t edge) const { return triples[3 * size_t{edge_triples[edge]} + 1]; }
  // Makes `plain` this graph, with the edges added in their order.
  void load_plain(size_t graph, PlainGraph& plain) const;
  // Whether every vertex has a place, which holds too where there is no vertex.
  bool has_points() const { return conformers.size() == vertex_labels.size(); }
  // The x, y and z of a vertex that is counted through the whole shard.
  const double* place(size_t vertex) const { return &coordinates[3 * vertex]; }
};

// Takes graphs one at a time: vertices and edges, then `end_graph` or `drop_graph`.
class ShardBuilder {
 public:
  u32 label(std::string_view text) { return labels_.add(text); }
  void add_vertex(u32 label) { shard_.vertex_labels.push_back(label); }
  // Either every vertex of a shard gets a place, or none does.
  void add_place(const double* xyz, u32 conformer) {
    shard_.coordinates.insert(shard_.coordinates.end(), xyz, xyz + 3);
    shard_.conformers.push_back(conformer);
  }
  // Gives the next vertex the place of one in another shard, if that shard has points.
  void copy_place(const Shard& other, size_t vertex) {
    if (other.has_points()) add_place(other.place(vertex), other.conformers[vertex]);
  }
  // The ends are checked when the graph ends, so an edge may come before its vertices.
  void add_edge(u32 source, u32 target, u32 label) {
    shard_.sources.push_back(source);
    shard_.targets.push_back(target);
    shard_.edge_triples.push_back(label);
  }
  // `vertex_ids` is null for a graph that counts its vertices 0, 1, 2, ...
  void end_graph(std::string_view name, std::string_view graph_class, const Texts* vertex_ids);
  void drop_graph();

  size_t size() const { return shard_.size(); }
  std::string finish();

 private:
  u32 triple(u32 source_label, u32 edge_label, u32 target_label);
  size_t slot_of(const u32* triple) const;
  void spell_out_ids(size_t graphs);

  Shard shard_;
  Dictionary labels_;
  std::vector<u32> triple_slots_ = std::vector<u32>(256, kNone);
  size_t spelled_graphs_ = 0;  // graphs whose vertex ids are in `shard_.vertex_ids`
};

}  // namespace oofsg
