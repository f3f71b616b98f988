// Counts the 21 connected patterns of five vertices in a simple undirected graph, without listing
// them. The copies need not be induced. The idea is that of Pinar, Seshadhri and Vishal's ESCAPE
// (2017): cut a pattern at a vertex, an edge or a pair, multiply the counts of the pieces, and take
// away the cases in which the pieces overlap, which are patterns of four vertices or three.
//
// Each vertex adds its own terms to the sums, so the work can pause between any two vertices.
#pragma once

#include <array>

#include "search/graphlets/up_to_four.h"

namespace oofsg {

namespace five {
// `kEdgesOfFive` in graphlets.cpp spells each of them out.
enum Shape {
  kStar,
  kFork,
  kPath,
  kCricket,
  kTadpole,
  kBull,
  kBanner,
  kCycle,
  kBowtie,
  kKite,
  kDart,
  kHouse,
  kTwoByThree,
  kBook,
  kTailedClique,
  kFan,
  kTwoByThreeAndEdge,
  kCappedClique,
  kWheel,
  kAlmostClique,
  kClique,
  kShapes,
};
}  // namespace five

using FiveCopies = std::array<WideCount, five::kShapes>;

class FiveCounter {
 public:
  // `triangles_on` is what a SmallCounter has left after counting the same graph.
  FiveCounter(const RankedGraph& graph, std::vector<u32> triangles_on);

  void add_terms_of(u32 vertex, FiveCopies& sums, const Pacer& pacer);
  // Turns the sums of all vertices into copies.
  static FiveCopies corrected(FiveCopies sums, const SmallCopies& small);

 private:
  void add_hanging_edges(u32 vertex, FiveCopies& sums) const;
  void build_neighbourhood(u32 vertex, FiveCopies& sums);
  void add_cones(u32 vertex, FiveCopies& sums, const Pacer& pacer);
  void add_cycles(u32 top, FiveCopies& sums);
  void add_shared_neighbours(u32 vertex, FiveCopies& sums);

  const RankedGraph& graph_;
  std::vector<u32> triangles_on_;  // per arc
  RankedGraph around_;  // the edges among the present vertex's neighbours, numbered in their order
  SmallCounter counter_;
  std::vector<u32> marks_;  // per vertex; all are 0 between two calls
  std::vector<u32> ends_, next_, shared_;
  std::vector<u8> is_shared_;
};

}  // namespace oofsg
