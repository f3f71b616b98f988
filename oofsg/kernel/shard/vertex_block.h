// A range of a graph's vertices with all their edges. A graph too large for one shard is stored as
// such blocks, in the order of its vertices. Each edge is an arc at both of its ends, and a loop is
// one arc, so a block says all that there is to know of its vertices. Repeats are kept.
//
// Stored form: `first` (u32), then the other fields in their order, as columns.h has them.
#pragma once

#include "shard/census.h"

namespace oofsg {

struct VertexBlock {
  enum Way : u32 { kOut, kIn, kLoop };
  struct Link {
    u32 edge_label, target_label, way;
  };

  u32 first = 0;                   // the number of its first vertex in the graph
  std::vector<u32> vertex_labels;  // per vertex
  std::vector<u32> arc_starts{0};  // per vertex, and one past the last
  std::vector<u32> targets;        // per arc: the number in the graph of the vertex at its far end
  std::vector<u32> arc_links;      // per arc: the number of a Link
  std::vector<u32> links;          // the fields of each Link
  Texts labels;                    // numbered within the block
  Texts vertex_ids;                // per vertex, or none at all if each is its vertex's number
  Texts graph;                     // two: the graph's name and, in its first block, its class
  Ancestry ancestry;               // only under a taxonomy

  VertexBlock() = default;
  explicit VertexBlock(std::string_view data);  // checks every number but the targets
  // All graphs of a shard as one block, without ids.
  explicit VertexBlock(const Shard& shard);
  std::string save() const;

  u32 size() const { return vertex_labels.size(); }
  u32 link_count() const { return links.size() / 3; }
  Link link(size_t number) const {
    return {links[3 * number], links[3 * number + 1], links[3 * number + 2]};
  }
  std::string vertex_id(u32 vertex) const;  // counted from `first`
};

// Puts the blocks of a graph together as one shard, for work that needs all of it in memory.
class ShardOfBlocks {
 public:
  void add(const VertexBlock& block);
  std::string finish();

 private:
  ShardBuilder builder_;
  Texts ids_, graph_;
};

// The census for minimum image support, in the rows of `take_census`. The two counts of an edge are
// the vertices at its one end and at its other; those of a label are both its vertices.
std::string take_census(const VertexBlock& block, Direction direction, u32 part, u32 parts);

}  // namespace oofsg
