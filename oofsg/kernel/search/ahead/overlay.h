// Given a pattern that is placed in a graph, an Overlay greedily maps as much more of the host onto
// that graph as it can. The edges that it maps surely can join the pattern there, so they are a
// lower bound, where `Walks` gives an upper one. For nearly equal graphs the two bounds nearly
// agree.
#pragma once

#include "search/ahead/placement.h"

namespace oofsg::ahead {

class Overlay {
 public:
  Overlay(Placement& placement, Effort& effort) : placement_(placement), effort_(effort) {}

  // `needed` is what `prerequisites` gives.
  void set_host(const SmallGraph& host, const std::vector<u32>& needed);

  // After `Placement::narrow`: the pattern with more edges, all of which embed at once. They are
  // chosen greedily, the `open` ones first. Nothing if the pattern itself does not embed.
  std::optional<BitSet> witness(const SmallGraph& graph, const BitSet& open);

  // How much the graph around an image looks like the host around the pattern's root.
  u32 likeness_at(const SmallGraph& graph, const BitSet& open, u32 image);

 private:
  struct Pairing {
    u32 promise, vertex, image;
  };

  void extend(u32 vertex, const BitSet& among);
  u32 promise(u32 from, u32 vertex, u32 image);
  u32 likeness(u32 from, u32 from_image, u32 vertex, u32 image, u32 depth);

  Placement& placement_;
  Effort& effort_;
  const SmallGraph *host_ = nullptr, *graph_ = nullptr;
  const std::vector<u32>* needed_ = nullptr;
  const BitSet* wanted_ = nullptr;  // the edges that count towards a likeness
  std::vector<u32> placed_;
  BitSet used_;
  std::vector<Pairing> pairings_;
  u32 looks_left_ = 0;
};

}  // namespace oofsg::ahead
