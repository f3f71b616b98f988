// Whether a graph of a tile holds an induced pattern, as a beginning and as a whole. It extends the
// parent's witness if it can, and otherwise asks the search by pairs from each possible root.
#pragma once

#include <map>

#include "search/own_search.h"
#include "search/pairs/pair_search.h"

namespace oofsg {

class InducedFinder : public OwnSearch, PairGraph {
 public:
  InducedFinder(const Alphabet& alphabet, Pacer& pacer)
      : alphabet_(alphabet), pacer_(pacer), search_(alphabet, *this, pacer) {}

  void load(const Tile& tile, u32 first, u32 last, bool is_forest) override;
  // In a forest every connected subgraph is induced, and the search for those is quicker.
  bool accepts(const Code& code) override { return code_ = &code, !is_forest_; }
  bool holds(Found& parent, Found& found, bool as_whole, Cursor& cursor) override;
  bool holds_whole(const Code& code, Found& found) override;

 private:
  // One question takes up to three searches. A cursor's root is the number of the one under way,
  // plus kStages times the vertices that have failed in it.
  enum Stage : u32 { kParentAsWhole, kAsBeginning, kAsWhole, kStages };

  Arcs arcs(u32 vertex) override { return graph_[vertex]; }
  void keep_possible(u32 position, VertexWord* first, VertexWord* last) override;

  void extend_witness(const Found& parent, Found& found);
  bool newest_fits(const Code& code, Reading reading, const std::vector<u32>& images);
  bool settle_whole(const Code& code, Found& found, Stage stage, Cursor& cursor);
  bool find(const Code& code, Reading reading, Stage stage, Cursor& cursor,
            std::vector<u32>& images);
  u32 list_possible();
  const std::vector<u64>& with_arcs(u32 type, u32 least);
  u64* possible(u32 position) { return &possible_[search_.pattern.head_of[position] * words_]; }

  const Alphabet& alphabet_;
  Pacer& pacer_;
  PairSearch search_;
  GraphView graph_{};
  u32 first_ = 0, last_ = 0;
  bool is_forest_ = false;
  const Code* code_ = nullptr;
  Code shorter_;

  // Sets of the graph's vertices, as `words_` words from that of its first vertex on:
  size_t words_ = 0;
  std::vector<u64> possible_;                                  // per position
  std::map<std::pair<u32, u32>, std::vector<u64>> with_arcs_;  // by a type and a least number of it
  std::vector<u32> alike_;
  std::vector<u8> none_fixed_;
  std::vector<Arc> wanted_;
};

}  // namespace oofsg
