// The last steps of assembling a large graph. By now an IdResolver has given a vertex number to
// each text id in the fragments. These steps divide the vertices into ranges, send each arc to the
// range of its source, and make a VertexBlock of each range.
#pragma once

#include "shard/assembly/sections.h"
#include "shard/vertex_block.h"

namespace oofsg {

// The vertices that one fragment brings, in their order, from its sections of the answers.
struct BroughtVertices {
  struct Row {
    u32 number, label, arcs, id_size;
    const char* id_start;
    std::string_view id() const { return {id_start, id_size}; }
  };

  explicit BroughtVertices(const SectionViews& sections);

  Dictionary labels;
  std::vector<Row> rows;
};

// Decides where blocks start. A vertex that exceeds `rows` by itself has a block of its own.
class BlockCutter {
 public:
  explicit BlockCutter(u64 most_rows) : most_rows_(most_rows) {}

  void add(const SectionViews& vertices);  // those of the next fragment

  std::vector<u32> firsts;  // per block
  std::vector<u64> rows;    // per block

 private:
  u64 most_rows_;
};

// One fragment as a section for each block: the count of its vertices there, (arcs, id, label) for
// each of those, and then (source within the block, target, way, label, target's label) for each
// arc.
Sections spread_arcs(std::string_view edges, const SectionViews& answers,
                     const SectionViews& vertices, const std::vector<u32>& firsts);

// From one block's sections of `spread_arcs`, in the order of the fragments.
VertexBlock make_block(u32 first, const SectionViews& sections, std::string_view name);

// A graph that is one fragment, as a shard, with its edges in the order in which they came.
std::string whole_fragment(std::string_view edges, const SectionViews& answers,
                           const SectionViews& vertices);

// As `count_repeats` of a shard. Each repeat is counted in one block only.
u64 count_block_repeats(const VertexBlock& block, Direction direction, bool mirrored);

}  // namespace oofsg
