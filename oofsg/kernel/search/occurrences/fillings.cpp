#include "search/occurrences/fillings.h"

#include <map>

namespace oofsg {

Amount Fillings::count(const Schedule::Family& family) {
  u32 wanted = 0;
  for (const Slot& slot : family) wanted += slot.copies;
  if (masks.size() + u64{unlisted} < wanted) return 0;
  if (family.size() == 1 && conflicts.empty())
    return Amount::binomial(masks.size() + unlisted, wanted);
  stamps_.resize(std::max(stamps_.size(), masks.size()));
  all_.resize(masks.size());
  std::iota(all_.begin(), all_.end(), 0);
  if (wanted == 2) {
    u32 other = family.size() - 1;
    u64 pairs = pairs_among(all_, 0, other);
    if (other == 0) return pairs + masks.size() * unlisted + unlisted * (unlisted - u64{1}) / 2;
    // An unlisted vertex fits one slot only, and needs a listed one in the other.
    for (u32 mask : masks) pairs += mask & ~unlisted_mask ? unlisted : 0;
    return pairs;
  }

  copies_.clear();
  strides_.clear();
  sizes_.assign(1, 0);
  for (const Slot& slot : family) {
    u32 stride = sizes_.size();
    copies_.push_back(slot.copies);
    strides_.push_back(stride);
    for (u32 at = 0; at < stride * slot.copies; ++at) sizes_.push_back(sizes_[at] + 1);
  }
  Polynomial ways = among(all_, wanted);
  add_free(ways, unlisted_mask, unlisted, wanted);
  return ways.back();
}

void Fillings::mark(const Vertices& some) {
  ++stamp_;
  for (u32 vertex : some) stamps_[vertex] = stamp_;
}

// By inclusion and exclusion: all pairs, less those of a vertex with itself or with a conflict.
u64 Fillings::pairs_among(const Vertices& some, u32 one, u32 other) {
  mark(some);
  u64 firsts = 0, seconds = 0, barred = 0;
  for (u32 vertex : some) {
    seconds += masks[vertex] >> other & 1;
    if (!(masks[vertex] >> one & 1)) continue;
    ++firsts;
    barred += masks[vertex] >> other & 1;
    for_each_conflict(vertex, [&](u32 second) { barred += masks[second] >> other & 1; });
  }
  return (firsts * seconds - barred) / (one == other ? 2 : 1);
}

Fillings::Polynomial Fillings::unit() const {
  Polynomial one(sizes_.size());
  one[0] = 1;
  return one;
}

Fillings::Polynomial Fillings::with_one_more(const Polynomial& before, u32 mask) const {
  Polynomial after(before.size());
  for (u32 at = 0; at < before.size(); ++at) {
    for (u32 slot = 0; !before[at].is_zero() && slot < copies_.size(); ++slot) {
      if (mask >> slot & 1 && at / strides_[slot] % (copies_[slot] + 1) < copies_[slot])
        after[at + strides_[slot]] += before[at];
    }
  }
  return after;
}

void Fillings::add_free(Polynomial& product, u32 mask, u32 vertices, u32 most) const {
  Polynomial term = product;
  for (u32 taken = 0; taken < std::min(vertices, most); ++taken) {
    term = with_one_more(term, mask);
    for (u32 at = 0; at < term.size(); ++at) {
      if (term[at].is_zero()) continue;
      term[at] *= vertices - taken;
      term[at].divide(taken + 1);
      product[at] += term[at];
    }
  }
}

// Here and below, a polynomial is right only for the fillings of at most `most` vertices.
void Fillings::multiply(Polynomial& product, const Polynomial& factor, u32 most) const {
  auto fit_together = [&](u32 one, u32 other) {
    // A slot that runs over carries into the next, which loses vertices.
    return one + other < sizes_.size() && sizes_[one + other] == sizes_[one] + sizes_[other];
  };
  Polynomial result(product.size());
  for (u32 by = 0; by < factor.size(); ++by) {
    for (u32 at = 0; !factor[by].is_zero() && at < product.size(); ++at) {
      if (sizes_[at] + sizes_[by] <= most && !product[at].is_zero() && fit_together(at, by))
        result[at + by] += product[at] * factor[by];
    }
  }
  product = std::move(result);
}

Fillings::Polynomial Fillings::up_to_pairs(const Vertices& some, u32 most) {
  Polynomial ways = unit();
  for (u32 one = 0; most && one < copies_.size(); ++one) {
    ways[strides_[one]] = std::count_if(some.begin(), some.end(),
                                        [&](u32 vertex) { return masks[vertex] >> one & 1; });
    for (u32 other = one + (copies_[one] < 2); most > 1 && other < copies_.size(); ++other)
      ways[strides_[one] + strides_[other]] = pairs_among(some, one, other);
  }
  return ways;
}

// A filling either takes the vertex with the most conflicts, and then none of those, or leaves it.
Fillings::Polynomial Fillings::among(Vertices some, u32 most) {
  pacer_.check();
  if (most <= 2) return up_to_pairs(some, most);
  Polynomial ways(sizes_.size()), rest = unit();
  auto add = [&](Polynomial more) {
    multiply(more, rest, most);
    for (u32 at = 0; at < ways.size(); ++at) ways[at] += more[at];
  };
  while (!(some = split_off_largest(some, rest, most)).empty()) {
    mark(some);
    size_t best = some.size() / 2, most_conflicts = 0;
    // Ties go to the middle of the order of discovery, which cuts a long path in two.
    for (size_t step = 0; step < some.size(); ++step) {
      size_t at = (some.size() / 2 + step) % some.size(), own = 0;
      for_each_conflict(some[at], [&](u32) { ++own; });
      if (own > most_conflicts) best = at, most_conflicts = own;
    }
    u32 chosen = some[best];
    some.erase(some.begin() + best);
    for_each_conflict(chosen, [&](u32 other) { stamps_[other] = 0; });
    Vertices compatible;
    for (u32 vertex : some) {
      if (stamps_[vertex] == stamp_) compatible.push_back(vertex);
    }
    add(with_one_more(among(std::move(compatible), most - 1), masks[chosen]));
  }
  add(unit());
  return ways;
}

// Returns the largest set that conflicts connect, and multiplies `rest` by the ways in the others.
Fillings::Vertices Fillings::split_off_largest(const Vertices& some, Polynomial& rest, u32 most) {
  std::map<u32, u32> free_by_mask;
  std::vector<Vertices> pieces;
  Vertices piece;
  mark(some);
  for (u32 start : some) {
    if (stamps_[start] != stamp_) continue;
    stamps_[start] = 0;
    piece.assign(1, start);
    for (size_t next = 0; next < piece.size(); ++next) {
      for_each_conflict(piece[next], [&](u32 other) {
        stamps_[other] = 0;
        piece.push_back(other);
      });
    }
    if (piece.size() == 1) {
      ++free_by_mask[masks[start]];
      continue;
    }
    pieces.push_back(piece);
    if (piece.size() > pieces[0].size()) pieces[0].swap(pieces.back());
  }
  for (auto [mask, vertices] : free_by_mask) add_free(rest, mask, vertices, most);
  for (size_t at = 1; at < pieces.size(); ++at)
    multiply(rest, among(std::move(pieces[at]), most), most);
  return pieces.empty() ? Vertices() : std::move(pieces[0]);
}

}  // namespace oofsg
