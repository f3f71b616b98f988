// Finds the order of a geometric pattern's points that gives the smallest code. Each point adds a
// row to the code: its label, and then its windows to the points before it, in their order.
#pragma once

#include "base/bytes.h"

namespace oofsg {

class Arranger {
 public:
  // Begins a pattern in which no window is known yet.
  void start(const std::vector<u32>& labels);
  void set(u32 a, u32 b, u32 window) { windows_[a * size_ + b] = windows_[b * size_ + a] = window; }
  u32 window(u32 a, u32 b) const { return windows_[a * size_ + b]; }  // kNone if it is not known

  // False if the windows that are known show that another order gives a smaller code.
  bool may_be_smallest();

  // These two need all windows. The product of the numbers counts the pattern's automorphisms.
  const std::vector<u32>& smallest_order();
  std::vector<u32> symmetries();

 private:
  void find_twins();
  // Twins can be swapped, so they are taken in one order only.
  bool is_free(u32 point) const {
    return !used_[point] && (earlier_twins_[point] == kNone || used_[earlier_twins_[point]]);
  }
  bool leads_to_smaller(u32 position);
  int compare_rows(u32 a, const u32* before_a, u32 b, const u32* before_b, u32 position) const;
  void arrange_from(u32 position);

  u32 size_ = 0;
  std::vector<u32> labels_, windows_, earlier_twins_;
  std::vector<u32> order_, best_;
  std::vector<u8> used_;
  u32 ties_ = 0;  // the orders that give the code of `best_`
};

}  // namespace oofsg
