// Whether a graph holds a clique that a code is on the way to: the code's edges, and an edge that
// may still come between every other two of its vertices. For a whole clique that is the exact
// answer. Vertices go in the order of degeneracy, and a greedy colouring bounds what is left.
#pragma once

#include "search/own_search.h"

namespace oofsg {

class CliqueFinder : public OwnSearch {
 public:
  CliqueFinder(const Alphabet& alphabet, Pacer& pacer) : alphabet_(alphabet), pacer_(pacer) {}

  void load(const Tile& tile, u32 first, u32 last, bool) override;
  // False if the bit sets around some root would be too large.
  bool accepts(const Code& code) override;
  bool holds(Found& parent, Found& found, bool, Cursor& cursor) override;

 private:
  void read(const Code& code);
  u32 wanted(u32 a, u32 b) const { return wanted_[a * size_ + b]; }
  bool are_twins(u32 a, u32 b) const;
  u32 label_of(u32 vertex) const;
  bool witness_serves() const;
  void order_vertices();
  bool holds_at(u32 rank, std::vector<Decision>& path);
  bool place(u32 position, std::vector<Decision>& path);
  void rule_out(u32 position, u32 member);
  bool has_colours_for(u32 position);

  u64* domain(u32 depth, u32 position) {
    return &domains_[(size_t{depth} * size_ + position) * words_];
  }
  u64* row(u32 type, u32 member) {
    return &rows_[(size_t{type} * members_.size() + member) * words_];
  }

  const Alphabet& alphabet_;
  Pacer& pacer_;

  const Tile* tile_ = nullptr;
  u32 first_ = 0, last_ = 0, most_degree_ = 0;
  std::vector<u32> order_;                        // the vertices; empty until it is needed
  std::vector<u32> ranks_, cores_, first_twins_;  // per vertex, counted from `first_`
  std::vector<u32> witness_;                      // the last clique found

  u32 size_ = 0;
  bool all_alike_ = false;   // whether all its positions are twins
  std::vector<u32> labels_;  // per position
  Numbering types_;          // those wanted; number 0 is any type
  std::vector<u32> wanted_;  // per pair of positions: one of those numbers
  std::vector<u32> bounds_;  // the least types that missing edges may have
  std::vector<u32> twins_;   // per position: the first that it can be swapped with

  // Around one root:
  Numbering members_;  // its neighbours that are worth a look
  std::vector<u32> neighbours_, images_;
  u32 words_ = 0;
  std::vector<u64> rows_;     // per type and member: the members that it reaches
  std::vector<u64> domains_;  // per depth and position
  std::vector<u64> uncoloured_, independent_;
};

}  // namespace oofsg
