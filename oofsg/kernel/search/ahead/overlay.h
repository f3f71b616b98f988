// Lays the rest of the host over a graph, starting from where a pattern is placed. That bounds
// from both sides which edges can join the pattern there: `possible` from above, and `witness`
// from below. For nearly equal graphs the two nearly agree.
#pragma once

#include "search/ahead/placement.h"

namespace oofsg::ahead {

class Overlay {
 public:
  Overlay(const Alphabet& alphabet, Placement& placement, Effort& effort)
      : alphabet_(alphabet), placement_(placement), effort_(effort) {}

  // `needed` is what `prerequisites` gives.
  void set_host(const SmallGraph& host, const std::vector<u32>& needed);

  // After `Placement::narrow`: the `open` edges that a walk from the pattern can reach while a walk
  // in the graph keeps in step with it. `way_back` is that of `Bridges`.
  BitSet possible(const SmallGraph& graph, const BitSet& open, const std::vector<u32>& way_back);

  // After `possible`: those of some edges at the pattern's border that could be added to it, in
  // every embedding and however it grows within the open edges.
  BitSet always_addable(const BitSet& border);

  // After `Placement::narrow`: the pattern with more edges, all of which embed at once. They are
  // chosen greedily, the `open` ones first. Nothing if the pattern itself does not embed.
  std::optional<BitSet> witness(const SmallGraph& graph, const BitSet& open);

 private:
  // A vertex of the host with its image, and how the walk came there.
  struct Visit {
    u32 vertex, image;
    u32 edge, type;  // the host's edge, with its type as `vertex` sees it; kNone for any way
    u32 last_image;
  };
  struct Pairing {
    u32 promise, vertex, image;
  };

  void walk_on(Visit visit, const BitSet& open, const std::vector<u32>& way_back, BitSet& found);
  void arrive(Visit visit);
  void extend(u32 vertex, const BitSet& among);
  u32 promise(u32 from, u32 vertex, u32 image);
  u32 likeness(u32 from, u32 from_image, u32 vertex, u32 image, u32 depth);

  const Alphabet& alphabet_;
  Placement& placement_;
  Effort& effort_;
  const SmallGraph *host_ = nullptr, *graph_ = nullptr;
  const std::vector<u32>* needed_ = nullptr;
  const BitSet* wanted_ = nullptr;  // the edges that count towards a likeness
  std::vector<Visit> visits_;
  std::vector<u32> entries_;  // per pair of vertices: 0, or how it was visited
  std::vector<u32> sole_image_, sole_vertex_;  // per vertex and per image: none, one or many
  u32 stride_ = 0;
  std::vector<u32> placed_;
  BitSet used_;
  std::vector<Pairing> pairings_;
  u32 looks_left_ = 0;
};

}  // namespace oofsg::ahead
