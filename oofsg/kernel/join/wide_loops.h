// The loops of `row_loops.h` for processors with AVX-512, sixteen rows at a time, for sets of 32 or
// 64 bits. They read and write up to kRowSlack rows past the end.
#pragma once

#include "base/vectors.h"
#include "join/row_loops.h"

#ifdef OOFSG_X86
// GCC 12 takes the lanes that its own header leaves undefined for a mistake.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>

#define OOFSG_WIDE __attribute__((target("bmi,bmi2,popcnt,avx512f,avx512cd")))

namespace oofsg {

inline bool has_wide_loops() {
  return widest_vectors() == Vectors::kAvx512 && __builtin_cpu_supports("avx512cd");
}

template <class Word>
struct WideLoops : RowLoops<Word> {
  using Plain = RowLoops<Word>;
  using Plain::kWidth;
  using Lanes [[gnu::vector_size(64)]] = u32;
  using Pairs [[gnu::vector_size(64)]] = u64;

  OOFSG_WIDE static void look_up_ways(const Rows& rows, const u32* from, const u32* to,
                                      const Word* table, Word* ways, u64* hits) {
    const Word* blocked = rows.blocked<Word>();
    mark_by<kWords>(rows.size, hits, [=](size_t row, u32 inside) OOFSG_WIDE {
      __m512i found = look_up(table, from + row, std::make_index_sequence<kWords>());
      found &= to ? bits(to + row) : ~load(blocked + row);
      store(ways + row, found);
      return kWidth == 32 ? _mm512_mask_test_epi32_mask(inside, found, found)
                          : _mm512_mask_test_epi64_mask(inside, found, found);
    });
  }

  // Eight rows at a time, each in a pair of lanes: its first way, and its second.
  OOFSG_WIDE static size_t list(const Rows& parent, const Word* ways, const u64* hits, size_t row,
                                size_t enough, NewRows& found) {
    // So near a look, the thresholds want to see each row.
    if (enough < found.count + 16) return Plain::list(parent, ways, hits, row, enough, found);
    const Lanes in_pairs{0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7};
    const u32* slots = parent.anchor();
    NewRows own = found;  // in registers
    for (size_t size = parent.size; row < size && own.count < enough; row += 8) {
      __mmask8 inside = first_lanes(size - row, 8);
      Pairs all = Pairs(_mm512_maskz_mov_epi64(inside, load_eight(ways + row)));
      Pairs but_one = all & (all - 1), but_two = but_one & (but_one - 1);
      if (_mm512_test_epi64_mask(__m512i(but_two), __m512i(but_two))) {
        for (size_t at = row; at < std::min(size, row + 8); ++at) {
          if (ways[at]) Plain::list_row(at, ways[at], slots[at] & -kWidth, own);
        }
        continue;
      }
      Lanes zeros = Lanes(zeros_above(all ^ but_one) | zeros_above(but_one) << 32);
      __mmask16 some = _mm512_cmpneq_epi32_mask(__m512i(zeros), _mm512_set1_epi32(64));
      Lanes own_slots = Lanes(_mm512_permutexvar_epi32(__m512i(in_pairs), load(slots + row)));
      Lanes vertices = (own_slots & -kWidth) + 63 - zeros, rows = in_pairs + u32(row);
      store(own.rows + own.count, packed(rows, some));
      store(own.vertices + own.count, packed(vertices, some));
      own.count += __builtin_popcount(some);
    }
    found = own;
    return row;
  }

  // Parents come in order, so a window on 32 of them serves several children by one shuffle.
  OOFSG_WIDE static void inherit(const Rows& parent, NewRows found, u32 added, Rows& child) {
    const u16* live = child.live.data();
    size_t columns = child.live.size() - (child.live.back() == added);
    for (size_t row = 0; row < found.count;) {
      u32 first = found.rows[row];
      __m512i places = __m512i(Lanes(load(found.rows + row)) - first);
      auto take = [&](const u32* in, u32* out) OOFSG_WIDE {
        store(out + row,
              _mm512_permutex2var_epi32(load(in + first), places, load(in + first + 16)));
      };
      for (size_t at = 0; at < columns; ++at) take(parent.column(live[at]), child.column(live[at]));
      if constexpr (kWidth == 32) take(parent.blocked<u32>(), child.blocked<u32>());
      row += lowest(~u32{_mm512_cmplt_epu32_mask(places, _mm512_set1_epi32(32))});
    }
    if (kWidth != 32) Plain::take(parent.blocked<Word>(), found, child.blocked<Word>());
  }

  OOFSG_WIDE static void use(const u32* vertices, const Word* next_twins, Rows& rows) {
    if (next_twins) return Plain::use(vertices, next_twins, rows);
    Word* blocked = rows.blocked<Word>();
    for (size_t row = 0, size = rows.size; row < size; row += kWords) {
      store(blocked + row, load(blocked + row) ^ bits(vertices + row));
    }
  }

  OOFSG_WIDE static void mark_ends(Rows& rows, u64* ends) {
    // Slots past the last row are looked up too, and so must exist.
    for (u16 position : rows.live) store(rows.column(position) + rows.size, __m512i{});
    u32* slots = rows.column(rows.live[0]);
    mark_by<16>(rows.size, ends, [=](size_t row, u32) OOFSG_WIDE {
      __m512i changed = load(slots + row) ^ load(slots + row + 1);
      return _mm512_test_epi32_mask(changed, _mm512_set1_epi32(-kWidth));
    });
    ends[(rows.size - 1) / 64] |= ~u64{0} << (rows.size - 1) % 64;
  }

 private:
  static constexpr u32 kWords = 512 / kWidth;  // in a vector

  OOFSG_WIDE static __m512i load(const void* at) { return _mm512_loadu_si512(at); }
  OOFSG_WIDE static void store(void* at, __m512i cells) { _mm512_storeu_si512(at, cells); }
  OOFSG_WIDE static __m256i load_half(const u32* at) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(at));
  }
  OOFSG_WIDE static __m512i load_eight(const u64* at) { return load(at); }
  OOFSG_WIDE static __m512i load_eight(const u32* at) {
    return _mm512_cvtepu32_epi64(load_half(at));
  }
  OOFSG_WIDE static Pairs zeros_above(Pairs sets) {
    return Pairs(_mm512_lzcnt_epi64(__m512i(sets)));
  }
  // The form that zeroes the rest would wait, on an AMD Zen 4, for the register that it overwrites.
  OOFSG_WIDE static __m512i packed(Lanes all, __mmask16 some) {
    return _mm512_mask_compress_epi32(__m512i(all), some, __m512i(all));
  }
  static u32 first_lanes(size_t count, size_t lanes) { return (1u << std::min(count, lanes)) - 1; }

  // A set of one for each of these vertices.
  OOFSG_WIDE static __m512i bits(const u32* vertices) {
    return kWidth == 32 ? _mm512_rolv_epi32(_mm512_set1_epi32(1), load(vertices))
                        : _mm512_rolv_epi64(_mm512_set1_epi64(1), load_eight(vertices));
  }

  // Single loads are quicker than the gather instruction, at least on an AMD Zen 4.
  template <size_t... kLanes>
  OOFSG_WIDE static __m512i look_up(const Word* table, const u32* vertices,
                                    std::index_sequence<kLanes...>) {
    typedef Word Sets __attribute__((vector_size(64)));
    return __m512i(Sets{table[vertices[kLanes]]...});
  }

  // `test(row, inside)` gives the marks of `kStep` rows, of which those in `inside` exist.
  template <size_t kStep, class Test>
  OOFSG_WIDE static void mark_by(size_t count, u64* marks, Test test) {
    u64 word = 0;
    for (size_t row = 0; row < count; row += kStep) {
      word = (row % 64 ? word : 0) | u64(test(row, first_lanes(count - row, kStep))) << row % 64;
      marks[row / 64] = word;
    }
  }
};

template <class TheJoin>
struct WithWideLoops : TheJoin {
  using TheJoin::TheJoin;
  [[gnu::flatten]] OOFSG_WIDE void extend(u32 node, const Rows& parent) override {
    TheJoin::extend(node, parent);
  }
};

}  // namespace oofsg

#pragma GCC diagnostic pop
#endif
