// Points, arranged so that those near one can be found. No pair is stored, so a cloud's memory does
// not depend on the cutoff. Each conformer is cut along x into slabs that are at least as thick as
// the cutoff, and a slab's points are sorted by y. An empty slab keeps two conformers apart.
#pragma once

#include "shard/points/windows.h"
#include "shard/shard.h"

namespace oofsg {

class Cloud {
 public:
  // Appends the points of a graph, and their places in that graph to `origins`. `labels` translates
  // the shard's labels, and leaves a point out with kNone.
  void add(const Shard& shard, u32 graph, const std::vector<u32>& labels, const Windows& windows,
           std::vector<u32>& origins);

  // Calls `visit` with each other point of the conformer that is within the cutoff, and its bin.
  template <class Visit>
  void for_each_near(u32 centre, u32 least_label, const Windows& windows, Visit visit) const {
    const Point& own = points[centre];
    auto is_below = [&](const Point& other) { return own.y - other.y > windows.reach; };
    for (u32 slab = own.slab - 1; slab <= own.slab + 1; ++slab) {
      const Point* end = points.data() + slab_starts_[slab + 1];
      const Point* other = std::partition_point(points.data() + slab_starts_[slab], end, is_below);
      for (; other != end && other->y - own.y <= windows.reach; ++other) {
        if (other->label < least_label || other == &own) continue;
        if (u32 bin = windows.bin(own, *other); bin != kNone) visit(other - points.data(), bin);
      }
    }
  }

  size_t bytes() const {
    return points.capacity() * sizeof(Point) + slab_starts_.capacity() * sizeof(u32);
  }

  std::vector<Point> points;

 private:
  std::vector<u32> slab_starts_{0, 0};  // per slab, and one past the last
};

}  // namespace oofsg
