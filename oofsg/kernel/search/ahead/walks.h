// Bounds from above which edges of the host can join a placed pattern in one graph. An edge can
// only if a path from the pattern reaches it while a path in the graph keeps in step. Paths are too
// many to list, so walks stand for them, and those that end in the same step are merged. A walk
// remembers the vertices that all of its paths have passed, and never returns to one.
#pragma once

#include "search/ahead/placement.h"

namespace oofsg::ahead {

class Walks {
 public:
  // At most this many walks are kept. A dense graph has more, and they would rule out nothing.
  static constexpr u32 kMostWalks = 20'000;

  Walks(const Alphabet& alphabet, const Placement& placement, Effort& effort)
      : alphabet_(alphabet), placement_(placement), effort_(effort) {}

  // `needed` is what `prerequisites` gives.
  void set_host(const SmallGraph& host, const std::vector<u32>& needed);

  // After `Placement::narrow`: the `open` edges that a walk reaches.
  BitSet possible(const SmallGraph& graph, const BitSet& open);

  // After `possible`: those of some edges at the pattern's border that could be added to it, in
  // every embedding and however it grows within the open edges.
  BitSet always_addable(const BitSet& border);

 private:
  // Where a walk ends, and its last step. `edge` is kNone where that is not known.
  struct End {
    u32 vertex, image;
    u32 edge, type;  // of the host; the type is as `vertex` sees it
    u32 last_image;
  };
  struct Walk : End {
    u32 next;  // another that ends at the same pair, or kNone
    bool is_queued;
  };

  void walk_on(End end, const BitSet& open, BitSet& found);
  u32 arcs_needed(End end, const Arc& arc, u32 edge) const;
  void arrive(End end);
  u32& first_at(u32 vertex, u32 image) { return first_at_[image * stride_ + vertex]; }
  bool has_passed(u32 item) const { return behind_[item / 64] >> item % 64 & 1; }
  void pass(u32 item) { behind_[item / 64] |= u64{1} << item % 64; }

  const Alphabet& alphabet_;
  const Placement& placement_;
  Effort& effort_;
  const SmallGraph *host_ = nullptr, *graph_ = nullptr;
  const std::vector<u32>* needed_ = nullptr;
  std::vector<Walk> walks_;
  std::vector<u32> first_at_, queue_;
  u32 stride_ = 0, words_ = 0;
  // Sets of `words_` words, of the host's vertices and then the graph's.
  std::vector<u64> passed_;                    // per walk: those before its end
  std::vector<u64> behind_;                    // those of the walk in hand, with its end
  std::vector<u32> sole_image_, sole_vertex_;  // per vertex and per image: none, one or many
};

}  // namespace oofsg::ahead
