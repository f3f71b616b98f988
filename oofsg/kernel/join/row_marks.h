// Bit sets that have one bit, or mark, for each row of instances. A join marks the rows that a step
// extends, and needs to know how many graphs have a marked row. With a second set that marks the
// last row of each graph, a few operations on words count that for 64 rows at once.
#pragma once

#include <algorithm>

#include "join/join.h"

#if defined(__x86_64__) && !defined(OOFSG_PORTABLE)
#define OOFSG_X86
#include <emmintrin.h>
#endif

namespace oofsg {

inline u32 lowest(u32 bits) { return __builtin_ctz(bits); }
inline u32 lowest(u64 bits) { return __builtin_ctzll(bits); }
inline u32 lowest(u128 bits) {
  return u64(bits) ? lowest(u64(bits)) : 64 + lowest(u64(bits >> 64));
}

// One bit for each of `count` rows.
template <class Test>
void mark_rows(size_t count, u64* marks, Test test) {
  for (size_t first = 0; first < count; first += 64) {
    u64 word = 0;
    for (size_t row = std::min(count, first + 64); row-- > first;) word = 2 * word + test(row);
    *marks++ = word;
  }
}

// Marks the rows after which the graph changes. There is room for slots past the last.
inline void mark_graph_ends(u32* slots, size_t count, u32 width, u64* marks) {
  std::fill_n(slots + count, kRowSlack, kNone >> 1);
#ifdef OOFSG_X86
  auto load = [&](size_t row) { return _mm_loadu_si128(reinterpret_cast<__m128i*>(slots + row)); };
  auto ends = [&](size_t row) {
    return _mm_cmpgt_epi32(_mm_xor_si128(load(row), load(row + 1)), _mm_set1_epi32(width - 1));
  };
  marks[count / 64] = 0;
  for (size_t row = 0; row < count; row += 8) {
    __m128i eight = _mm_packs_epi32(ends(row), ends(row + 4));
    reinterpret_cast<u8*>(marks)[row / 8] = _mm_movemask_epi8(_mm_packs_epi16(eight, eight));
  }
#else
  mark_rows(count, marks, [=](size_t row) { return (slots[row] ^ slots[row + 1]) >= width; });
#endif
}

struct MarkCount {
  u32 graphs, rows;
  u32 first, last;  // rows, if any is marked
};

// Adding ones to a graph's rows carries any mark among them up to its last row.
inline MarkCount count_marks(const Rows& among, const u64* marks) {
  const u64* ends = among.graph_ends.data();
  u32 graphs = 0, rows = 0, first = 0, last = (among.size - 1) / 64;
  u64 carry = 0;
  for (u32 word = 0; word <= last; ++word) {
    u128 sum = u128{marks[word] & ~ends[word]} + ~ends[word] + carry;
    carry = sum >> 64;
    graphs += __builtin_popcountll((u64(sum) | marks[word]) & ends[word]);
    rows += __builtin_popcountll(marks[word]);
  }
  if (rows == 0) return {};
  while (!marks[first]) ++first;
  while (!marks[last]) --last;
  return {graphs, rows, first * 64 + lowest(marks[first]),
          last * 64 + 63 - __builtin_clzll(marks[last])};
}

// Calls `take` with each marked row of `count`.
template <class Take>
void for_each_marked(const u64* marks, size_t count, Take take) {
  for (size_t word = 0; 64 * word < count; ++word) {
    for (u64 rest = marks[word]; rest; rest &= rest - 1) take(64 * word + lowest(rest));
  }
}

#ifdef OOFSG_X86
// The same join, compiled again for processors that have the newer bit instructions.
template <class TheJoin>
struct WithNewerBits : TheJoin {
  using TheJoin::TheJoin;
  [[gnu::target("bmi,bmi2,popcnt"), gnu::flatten]] void extend(u32 node,
                                                               const Rows& parent) override {
    TheJoin::extend(node, parent);
  }
};
#endif

template <class TheJoin>
std::unique_ptr<Join> for_this_processor(Walk& walk) {
#ifdef OOFSG_X86
  if (__builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
      __builtin_cpu_supports("popcnt")) {
    return std::make_unique<WithNewerBits<TheJoin>>(walk);
  }
#endif
  return std::make_unique<TheJoin>(walk);
}

}  // namespace oofsg
