// Decides whether a graph of a tile holds an induced pattern, under both readings of a code: as the
// beginning of a larger pattern, and as a whole one (see `Reading` in pattern/kind.h). It first
// tries to extend the embedding that was found for the parent. If that fails, it asks the search by
// pairs (see pairs/pair_search.h).
#pragma once

#include "search/own_search.h"
#include "search/pairs/graph_search.h"

namespace oofsg {

class InducedFinder : public OwnSearch {
 public:
  InducedFinder(const Alphabet& alphabet, Pacer& pacer, bool backtracks)
      : alphabet_(alphabet), search_(alphabet, pacer, backtracks) {}

  void load(const Tile& tile, u32 first, u32 last, bool is_forest) override;
  // In a forest every connected subgraph is induced, and the search for those is quicker.
  bool accepts(const Code& code) override { return code_ = &code, !is_forest_; }
  bool holds(Found& parent, Found& found, bool as_whole, Cursor& cursor) override;
  bool holds_whole(const Code& code, Found& found) override;

 private:
  // One question takes up to three searches. A cursor's root is the number of the one under way,
  // plus kStages times the starts that have failed in it.
  enum Stage : u32 { kParentAsWhole, kAsBeginning, kAsWhole, kStages };

  void extend_witness(const Found& parent, Found& found);
  bool newest_fits(const Code& code, Reading reading, const std::vector<u32>& images);
  bool settle_whole(const Code& code, Found& found, Stage stage, Cursor& cursor);
  bool find(const Code& code, Reading reading, Stage stage, Cursor& cursor,
            std::vector<u32>& images);

  const Alphabet& alphabet_;
  GraphSearch search_;
  GraphView graph_{};
  bool is_forest_ = false;
  const Code* code_ = nullptr;
  Code shorter_;
  PairQuestion question_;
  std::vector<Arc> wanted_;
};

}  // namespace oofsg
