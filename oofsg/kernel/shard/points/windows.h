// The windows of a geometric run. Bin b holds the distances from b steps up to b + 1 steps, and
// window k is the bins k and k + 1. So a distance in bin b lies in the windows b - 1 and b.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/texts.h"

namespace oofsg {

struct Point {
  double x, y, z;
  u32 label;
  u32 slab;  // see Cloud
};

class Windows {
 public:
  static constexpr u32 kBits = 14;  // of a window's number
  // In steps. A distance that is this close below the edge of a bin, or above the cutoff, is taken
  // to lie on it. Otherwise the rounding in a rotation would decide where a distance of just 3
  // goes.
  static constexpr double kSlack = 1e-9;

  // `names` are the labels of the windows that begin within the cutoff, from window 0 on.
  Windows(double step, double cutoff, const std::vector<std::string>& names)
      : reach(cutoff + 4 * kSlack * step), per_step_(1 / step) {
    require(step > 0 && cutoff > 0 && std::isfinite(per_step_) && std::isfinite(cutoff),
            "a step or a cutoff is no positive number");
    for (const std::string& name : names) names_.add(name);
    require(size() == names.size() && size() > 0 && size() < 1 << kBits, "windows are misnamed");
    double limit = std::min<double>(cutoff * per_step_ + kSlack, size());
    squared_limit_ = limit * limit;
  }

  u32 size() const { return names_.texts().size(); }
  std::string_view name(u32 window) const { return names_.texts()[window]; }
  u32 named(std::string_view name) const { return names_.find(name); }  // kNone for another label

  // kNone if the points are further apart than the cutoff.
  u32 bin(const Point& a, const Point& b) const {
    double x = (a.x - b.x) * per_step_, y = (a.y - b.y) * per_step_, z = (a.z - b.z) * per_step_;
    double squared = x * x + y * y + z * z;
    if (!(squared <= squared_limit_)) return kNone;
    return std::min(static_cast<u32>(std::sqrt(squared) + kSlack), size() - 1);
  }

  static u32 first_with(u32 bin) { return bin - (bin > 0); }

  const double reach;  // No two points with a bin differ by more along an axis.

 private:
  double per_step_, squared_limit_;
  Dictionary names_;
};

}  // namespace oofsg
