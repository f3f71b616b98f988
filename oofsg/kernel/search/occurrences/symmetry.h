// Tells which positions of a pattern an automorphism can exchange, while others are held in place.
// Colours that are refined by hashing guide the search, and every map is checked edge by edge.
#pragma once

#include "pattern/adjacency.h"

namespace oofsg {

class Symmetry {
 public:
  // An automorphism must keep each position's mark. The pattern must outlive this object.
  Symmetry(const Adjacency& pattern, std::vector<u64> marks);

  // From now on, only the automorphisms that keep this position in its place count.
  void hold(u32 position);
  bool exchanges(u32 one, u32 other);

 private:
  using Colours = std::vector<u64>;

  void refine(Colours& colours) const;
  bool extends(const Colours& from, const Colours& to, u32 position, u32 image);
  bool is_automorphism(const std::vector<u32>& images) const;

  const Adjacency& pattern_;
  std::vector<u64> marks_;
  Colours colours_;
  std::vector<std::pair<u32, u32>> chosen_;  // positions, each with the image that it must have
};

// For each position, the least one that an automorphism exchanges with it.
std::vector<u32> least_in_orbits(const Adjacency& pattern);

}  // namespace oofsg
