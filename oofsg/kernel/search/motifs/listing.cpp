#include "search/motifs/listing.h"

#include <utility>

namespace oofsg {

class SetListing::Walk {
 public:
  Walk(const SetListing& listing, const std::vector<u32>& others, Pacer& pacer)
      : counts(listing.patterns_),
        listing_(listing),
        others_(others),
        pacer_(pacer),
        waiting_(listing.real_.loop_kinds().size()) {
    for (u32 kind : listing.real_.loop_kinds()) signatures_.push_back(u32(kind + 1));
  }

  // Each set is visited from its lowest vertex.
  void from_every_vertex() {
    for (lowest_ = 0; lowest_ < signatures_.size(); ++lowest_) {
      const Move& move = listing_.moves_[listing_.slot_of(0, signatures_[lowest_])];
      if (move.pattern != kNone) ++counts[move.pattern];
      if (move.from != kNone) grow(lowest_, 1, move.to, 0, 0);
    }
  }

  std::vector<u64> counts;

 private:
  // `newest` has made a set of `size` vertices, which those in waiting_[first, last) may still join.
  void grow(u32 newest, u32 size, u32 state, u32 first, u32 last) {
    if (pacer_.is_due()) throw Paused();
    const Switching& real = listing_.real_;
    u32 bits = listing_.bits_, shift = size * bits;
    u32 first_end = real.starts()[newest], last_end = real.starts()[newest + 1];
    for (u32 end = first_end; end < last_end; ++end) {
      u32 other = others_[end];
      waiting_[last] = other;
      last += other > lowest_ && signatures_[other] >> bits == 0;
      signatures_[other] |= u64{real.kinds()[end] + 1} << shift;
    }
    for (u32 at = first; at < last; ++at) {
      const Move& move = listing_.moves_[listing_.slot_of(state, signatures_[waiting_[at]])];
      if (move.pattern != kNone) ++counts[move.pattern];
      if (size + 1 < listing_.most_vertices_ && move.from != kNone) {
        grow(waiting_[at], size + 1, move.to, at + 1, last);
      }
    }
    for (u32 end = first_end; end < last_end; ++end) {
      signatures_[others_[end]] &= (u64{1} << shift) - 1;
    }
  }

  const SetListing& listing_;
  const std::vector<u32>& others_;
  Pacer& pacer_;
  std::vector<u32> waiting_;
  std::vector<u64> signatures_;  // per vertex
  u32 lowest_ = 0;
};

std::optional<SetListing> SetListing::of(const Switching& real, const Alphabet& alphabet,
                                         const std::vector<Code>& codes, u64 most_bytes,
                                         const Pacer& pacer) {
  constexpr u32 kMostVertices = 7;  // The table has every order of a pattern's positions.
  SetListing listing(real);
  listing.most_moves_ = most_bytes / (3 * sizeof(Move) / 2);  // It is copied as it doubles.
  if (listing.most_moves_ < listing.moves_.size()) return {};
  listing.patterns_ = codes.size();
  for (const Code& code : codes) {
    for (Step step : code) {
      listing.most_vertices_ = std::max<u32>({listing.most_vertices_, step.from + 1u, step.to + 1u});
    }
  }
  if (listing.most_vertices_ < 2 || listing.most_vertices_ > kMostVertices) return {};
  listing.bits_ = 64 / listing.most_vertices_;
  if (u64{real.kind_count()} >> listing.bits_) return {};
  Adjacency pattern;
  std::vector<u32> types, order;
  for (u32 index = 0; index < codes.size(); ++index) {
    pacer.check();
    pattern.load(codes[index], alphabet);
    KindMatrix kinds(pattern.size());
    for (u32 position = 0; position < pattern.size(); ++position) {
      for (u32 other = 0; other < pattern.size(); ++other) {
        types.clear();
        for (Arc arc : pattern[position]) {
          if (arc.target == other) types.push_back(arc.type);
        }
        kinds[position].push_back(types.empty() ? 0 : real.kind_of_types(types) + 1);
      }
    }
    if (!listing.add_orders(kinds, index, order, 0)) return {};
  }
  return listing;
}

size_t SetListing::slot_of(u32 from, u64 signature) const {
  size_t mask = moves_.size() - 1, slot = mix(signature + from * 0xD1B54A32D192ED03) >> 20 & mask;
  while (moves_[slot].from != kNone &&
         (moves_[slot].from != from || moves_[slot].signature != signature)) {
    slot = (slot + 1) & mask;
  }
  return slot;
}

// All ways to go on from `order` in which each position has a link to an earlier one. Returns false
// if the table is full.
bool SetListing::add_orders(const KindMatrix& kinds, u32 pattern, std::vector<u32>& order,
                            u32 state) {
  for (u32 next = 0; next < kinds.size(); ++next) {
    if (std::find(order.begin(), order.end(), next) != order.end()) continue;
    u64 signature = kinds[next][next];
    for (u32 at = 0; at < order.size(); ++at) signature |= kinds[order[at]][next] << (at + 1) * bits_;
    if (!order.empty() && signature >> bits_ == 0) continue;
    if (2 * size_t{states_} > moves_.size()) {
      if (2 * moves_.size() > most_moves_) return false;
      for (const Move& move : std::exchange(moves_, std::vector<Move>(2 * moves_.size()))) {
        if (move.from != kNone) moves_[slot_of(move.from, move.signature)] = move;
      }
    }
    Move& move = moves_[slot_of(state, signature)];
    if (move.from == kNone) move = {signature, state, states_++, kNone};
    if (order.size() + 1 == kinds.size()) move.pattern = pattern;
    order.push_back(next);
    bool fits = add_orders(kinds, pattern, order, move.to);
    order.pop_back();
    if (!fits) return false;
  }
  return true;
}

std::vector<Amount> SetListing::count(const std::vector<u32>& others, Pacer& pacer) const {
  Walk walk(*this, others, pacer);
  walk.from_every_vertex();
  return {walk.counts.begin(), walk.counts.end()};
}

}  // namespace oofsg
