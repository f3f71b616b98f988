#include "search/pairs/absent_parts.h"

#include "base/union_find.h"

namespace oofsg {

std::optional<PairQuestion> PairQuestion::without(u32 position) const {
  PairQuestion part{{}, conditions};
  u32 size = 0, joins = 0;
  for (Step edge : edges) size = std::max<u32>(size, std::max(edge.from, edge.to));
  UnionFind pieces(size);
  for (Step edge : edges) {
    if (edge.from == position || edge.to == position) continue;
    u32 from = edge.from - (edge.from > position), to = edge.to - (edge.to > position);
    part.edges.emplace_back(from, to, edge.type);
    joins += pieces.find(from) != pieces.find(to);
    pieces.unite(from, to);
  }
  if (joins == 0 || joins + 1 < size) return {};
  u32& exempt_from = part.conditions.exempt_from;
  if (position == exempt_from) part.conditions.exempt_types_from = 0;
  if (position < exempt_from && exempt_from != kNone) --exempt_from;
  return part;
}

void AbsentParts::add(const PairPattern& absent) {
  constexpr size_t kMostParts = 128;  // each is looked for in every later question
  if (absent.size() > kMostPositions) return;
  if (parts_.size() == kMostParts) parts_.pop_back();
  std::vector<u32> order{absent.size() - 1};
  for (size_t next = 0; next < order.size(); ++next) {
    for (Arc arc : absent.edges[order[next]]) {
      if (std::find(order.begin(), order.end(), arc.target) == order.end())
        order.push_back(arc.target);
    }
  }
  Part& part = *parts_.insert(parts_.begin(), {absent.size(), {}});
  for (u32 a : order) {
    for (u32 b : order) part.matrix.push_back(absent.between(a, b));
  }
}

// The part that last served goes first, so the one that is dropped has long been of no use.
bool AbsentParts::any_within(const PairPattern& pattern) {
  constexpr u32 kTriesForAPosition = 100;
  for (auto part = parts_.begin(); part != parts_.end(); ++part) {
    images_.clear();
    tries_left_ = kTriesForAPosition * pattern.size();
    if (part->size > pattern.size() || !place(*part, pattern)) continue;
    std::rotate(parts_.begin(), part, part + 1);
    return true;
  }
  return false;
}

bool AbsentParts::place(const Part& part, const PairPattern& pattern) {
  u32 position = images_.size();
  if (position == part.size) return true;
  const RelationId* wanted = &part.matrix[position * part.size];
  // Most often it is the newest position that makes a pattern absent.
  for (u32 image = pattern.size(); image-- > 0 && tries_left_ > 0;) {
    --tries_left_;
    bool fits = pattern.implies(pattern.between(image, image), wanted[position]);
    for (u32 other = 0; other < position && fits; ++other)
      fits = images_[other] != image &&
             pattern.implies(pattern.between(image, images_[other]), wanted[other]);
    if (!fits) continue;
    images_.push_back(image);
    if (place(part, pattern)) return true;
    images_.pop_back();
  }
  return false;
}

}  // namespace oofsg
