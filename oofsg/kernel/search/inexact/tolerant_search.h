// Finds matches of a connected pattern that may lack some of its edges. The pattern has no loop or
// parallel edge. Its vertices are placed in a fixed order, each beside an earlier one or, at the
// price of its edges to those, anywhere. So each match is met once.
//
// Pieces that are placed anywhere multiply each other's failures. So a search that is not over soon
// starts again with a table of the least that each branch costs at each vertex, were its vertices
// allowed to coincide with the others.
#pragma once

#include "base/natural.h"
#include "search/inexact/labelled_tile.h"

namespace oofsg {

class TolerantSearch {
 public:
  TolerantSearch(const Alphabet& alphabet, const LabelledTile& tile, u32 most_missing,
                 const Pacer& pacer)
      : alphabet_(alphabet), tile_(tile), most_missing_(most_missing), pacer_(pacer) {}

  // Call it whenever the tile has changed.
  void load();
  // The code must stay as it is until the next call.
  void start(const Code& code);

  bool has_type(u32 graph, u32 type) const {
    return types_[graph].of_type(either_way(type)).size();
  }
  // Whether the graph has a match, which is then in `images`. It must have the edge at the place
  // `present` in the code, unless that is kNone.
  bool finds(u32 graph, u32 present);
  Natural count_matches(u32 graph);
  void list_matches(u32 graph, const TakeImages& take);

  std::vector<u32> images;  // per position

 private:
  struct Place {
    u32 position;
    std::vector<Arc> earlier;  // its edges from earlier positions, as those see them
    bool keeps_its_edge;
    // The last earlier place whose branch hangs on the same vertex and can be swapped with its own,
    // and how many such branches there are up to this one.
    u32 equal_before, rank;
    std::vector<u32> branches{};  // the later places whose first edge comes from it
  };
  using Order = std::vector<Place>;

  Order make_order(u32 present) const;
  std::vector<u32> hanging_branches(u32 first, u32 second) const;
  u32 either_way(u32 type) const { return std::min(type, alphabet_.types[type].reverse); }
  void note_absent_types();
  bool search(u32 graph, u32 present, Sought wanted);
  void price_branches();
  u32 price_below(u32 depth, u32 vertex) const;
  bool place(u32 depth, u32 missing, u32 pending);
  bool try_vertex(u32 depth, u32 vertex, u32 absent, u32 missing, u32 pending);

  const Alphabet& alphabet_;
  const LabelledTile& tile_;
  u32 most_missing_;
  const Pacer& pacer_;

  Adjacency
      types_;  // per graph: an arc for each of its types, with the number of those for a target

  const Code* code_ = nullptr;
  std::vector<Order> orders_;  // per edge, and one for none; each is made when it is first needed
  PatternGraph pattern_;
  Adjacency adjacency_;
  std::vector<u32> sorted_labels_;

  const Order* order_ = nullptr;
  u32 graph_ = 0;
  Sought wanted_ = Sought::kOne;
  const TakeImages* take_ = nullptr;
  u64 found_ = 0;
  u64 tries_left_ = 0;
  bool has_prices_ = false;
  std::vector<std::vector<u16>> prices_;  // per place, and per vertex that its branch may hang on
  std::vector<u32> ranks_;                // per slot: its place among its graph's with its label
  std::vector<u32> owed_;   // per place: how many edges the graph must lack from there on
  std::vector<u32> seen_;   // scratch space for types
  std::vector<u8> used_;    // per slot
  std::vector<u64> turns_;  // per place: where its image comes among those that it could have
};

}  // namespace oofsg
