// `Links` is a pattern as a simple undirected graph, with a bit set of neighbours for each
// position. Parallel edges are one link and a loop is none, which is how the bounds on degree,
// diameter and density see a pattern (see shard/bounds.h).
#pragma once

#include <algorithm>

#include "pattern/code.h"

namespace oofsg {

class Links {
 public:
  // The edges run between positions, as those of a PatternGraph or of a connected code do.
  void load(const std::vector<Step>& edges, u32 vertices) {
    words_ = vertices / 64 + 1;
    sets_.assign(size_t{vertices} * words_, 0);
    degrees.assign(vertices, 0);
    count = 0;
    for (Step edge : edges) {
      if (edge.from == edge.to || joins(edge.from, edge.to)) continue;
      link(edge.from, edge.to);
      link(edge.to, edge.from);
      ++count;
    }
  }

  u32 size() const { return degrees.size(); }
  bool joins(u32 a, u32 b) const { return sets_[a * words_ + b / 64] >> b % 64 & 1; }

  // A position that is more than `steps` from `start`, or kNone. The positions that `joinable`
  // marks, if it is not empty, count as linked to one another.
  u32 beyond(u32 start, u32 steps, const std::vector<u8>& joinable) {
    reached_.assign(words_, 0);
    queue_.clear();
    reach(start / 64, u64{1} << start % 64);
    bool has_jumped = joinable.empty();
    for (size_t next = 0; steps > 0 && next < queue_.size() && queue_.size() < size(); --steps) {
      for (size_t end = queue_.size(); next < end; ++next) {
        u32 vertex = queue_[next];
        for (u32 word = 0; word < words_; ++word) reach(word, sets_[vertex * words_ + word]);
        if (has_jumped || !joinable[vertex]) continue;
        has_jumped = true;
        for (u32 other = 0; other < size(); ++other)
          reach(other / 64, u64{joinable[other]} << other % 64);
      }
    }
    if (queue_.size() == size()) return kNone;
    u32 word = 0;
    while (reached_[word] == ~u64{0}) ++word;
    return 64 * word + __builtin_ctzll(~reached_[word]);
  }

  std::vector<u32> degrees;  // per position
  u32 count = 0;

 private:
  void link(u32 from, u32 to) {
    sets_[from * words_ + to / 64] |= u64{1} << to % 64;
    ++degrees[from];
  }

  void reach(u32 word, u64 bits) {
    bits &= ~reached_[word];
    for (reached_[word] |= bits; bits; bits &= bits - 1)
      queue_.push_back(64 * word + __builtin_ctzll(bits));
  }

  u32 words_ = 1;
  std::vector<u64> sets_, reached_;
  std::vector<u32> queue_;
};

}  // namespace oofsg
