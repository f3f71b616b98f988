// Finds induced occurrences of a pattern that may be in several pieces, given by a code of
// pattern/marked. Read as a beginning, a code lets its newest vertex have the further edges that
// later steps could give it.
#pragma once

#include "base/natural.h"
#include "pattern/marked/piece_order.h"
#include "search/inexact/labelled_tile.h"

namespace oofsg {

class PiecesSearch {
 public:
  PiecesSearch(const Alphabet& alphabet, const LabelledTile& tile, const Pacer& pacer)
      : alphabet_(alphabet), tile_(tile), pacer_(pacer) {}

  void start(const Code& code);
  const SwappableGraph& pattern() const { return pattern_; }

  bool finds(u32 graph, Reading reading) { return search(graph, reading, Sought::kOne); }
  // Whether what was last found as a beginning is a whole occurrence too.
  bool found_whole() const { return found_whole_; }
  Natural count_embeddings(u32 graph);
  void list_embeddings(u32 graph, const TakeImages& take);

 private:
  struct Place {
    u32 position;
    u32 beside, type;  // an earlier position and the edge from it; kNone for a piece's first
    u32 arcs;          // to earlier positions and to itself
    // The last earlier place that it can be swapped with, alone or with its whole piece, and how
    // many such places there are up to this one.
    u32 equal_before, rank;
  };
  using Order = std::vector<Place>;

  void make_order(Reading reading, Order& order) const;
  void note_equal_places(Reading reading, const std::vector<u32>& depths, Order& order) const;
  bool search(u32 graph, Reading reading, Sought wanted);
  bool place(u32 depth, u32 further);
  bool fits(const Place& own, u32 vertex, u32& further) const;

  const Alphabet& alphabet_;
  const LabelledTile& tile_;
  const Pacer& pacer_;

  Step last_{};
  PatternGraph built_;
  SwappableGraph pattern_;
  Order orders_[2];  // by Reading; each is made when it is first needed

  u32 graph_ = 0;
  Reading reading_ = Reading::kWhole;
  Sought wanted_ = Sought::kOne;
  const TakeImages* take_ = nullptr;
  u64 found_ = 0;
  bool found_whole_ = false;
  std::vector<u32> images_;     // per position
  std::vector<u32> positions_;  // per slot, or kNone
};

}  // namespace oofsg
