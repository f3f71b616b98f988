#include "pattern/geometric/arranger.h"

#include <algorithm>

namespace oofsg {

void Arranger::start(const std::vector<u32>& labels) {
  labels_ = labels;
  size_ = labels.size();
  windows_.assign(size_ * size_, kNone);
}

void Arranger::find_twins() {
  auto are_twins = [&](u32 a, u32 b) {
    if (labels_[a] != labels_[b]) return false;
    for (u32 other = 0; other < size_; ++other) {
      if (other != a && other != b && window(a, other) != window(b, other)) return false;
    }
    return true;
  };
  earlier_twins_.assign(size_, kNone);
  for (u32 point = 1; point < size_; ++point) {
    u32 other = point - 1;
    while (other != kNone && !are_twins(point, other)) --other;
    earlier_twins_[point] = other;
  }
  used_.assign(size_, 0);
  order_.resize(size_);
}

bool Arranger::may_be_smallest() {
  if (!std::is_sorted(labels_.begin(), labels_.end())) return false;
  if (std::adjacent_find(labels_.begin(), labels_.end()) == labels_.end()) return true;
  find_twins();
  return !leads_to_smaller(0);
}

// The points before `position` give the same rows as those of the present order.
bool Arranger::leads_to_smaller(u32 position) {
  for (u32 point = 0; position < size_ && point < size_; ++point) {
    if (labels_[point] != labels_[position] || !is_free(point)) continue;
    u32 before = 0;
    for (; before < position; ++before) {
      u32 own = window(point, order_[before]), present = window(position, before);
      if (own < present && present != kNone) return true;
      if (own != present || own == kNone) break;
    }
    if (before < position) continue;
    used_[order_[position] = point] = 1;
    if (leads_to_smaller(position + 1)) return true;
    used_[point] = 0;
  }
  return false;
}

int Arranger::compare_rows(u32 a, const u32* before_a, u32 b, const u32* before_b,
                           u32 position) const {
  if (labels_[a] != labels_[b]) return labels_[a] < labels_[b] ? -1 : 1;
  for (u32 at = 0; at < position; ++at) {
    u32 own = window(a, before_a[at]), other = window(b, before_b[at]);
    if (own != other) return own < other ? -1 : 1;
  }
  return 0;
}

// The points before `position` give the same rows as those of `best_`, as far as that reaches.
void Arranger::arrange_from(u32 position) {
  if (position == size_) {
    if (ties_++ == 0) best_ = order_;
    return;
  }
  const u32* before = order_.data();
  u32 least = kNone;
  for (u32 point = 0; point < size_; ++point) {
    if (!is_free(point)) continue;
    if (least == kNone || compare_rows(point, before, least, before, position) < 0) least = point;
  }
  int against = ties_ ? compare_rows(least, before, best_[position], best_.data(), position) : -1;
  if (against > 0) return;
  if (against < 0) ties_ = 0;
  for (u32 point = least; point < size_; ++point) {
    if (!is_free(point) || compare_rows(point, before, least, before, position) != 0) continue;
    used_[order_[position] = point] = 1;
    arrange_from(position + 1);
    used_[point] = 0;
  }
}

const std::vector<u32>& Arranger::smallest_order() {
  find_twins();
  ties_ = 0;
  arrange_from(0);
  return best_;
}

std::vector<u32> Arranger::symmetries() {
  smallest_order();
  std::vector<u32> factors;  // Those of a class of n twins are 1 to n.
  for (u32 twin : earlier_twins_) factors.push_back(twin == kNone ? 1 : factors[twin] + 1);
  factors.push_back(ties_);
  return factors;
}

}  // namespace oofsg
