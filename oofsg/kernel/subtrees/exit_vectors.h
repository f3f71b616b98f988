// The loops of `exit_loops.h` for AVX2 and AVX-512, which must give the same results as the
// portable ones. This file also has loops that sweep all exits once for each child. Those are cheap
// only with vector instructions (see ExitLists in exit_stack.h).
#pragma once

#include "subtrees/exit_loops.h"

#if defined(__x86_64__) && !defined(OOFSG_PORTABLE)
#define OOFSG_EXIT_VECTORS
// GCC 12 takes the lanes that its own header leaves undefined for a mistake.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>

#include <array>

#define OOFSG_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define OOFSG_AVX512 __attribute__((target("avx2,bmi,bmi2,popcnt,avx512f,avx512vl,avx512bw")))

namespace oofsg {

struct Avx2ExitLoops {
  static constexpr u32 kMostVertices = 256;  // One vector holds the set of those that are used.
  static constexpr u32 kLanes = 8;
  using Lanes [[gnu::vector_size(32)]] = std::int32_t;

  OOFSG_AVX2 static u32 write_exits(const RowParts& parts, Inheritance by, u32* out) {
    auto inherit = [&](u32 first, u32* at) OOFSG_AVX2 {
      Lanes all = load(parts.exits + first), differs = all ^ each(parts.taken);
      Lanes dropped = (all < each(by.least)) | (differs == 0);
      Lanes moved = all - each(by.least) + ((differs << kSlotShift == 0) & each(by.closing));
      return pack(moved, _bzhi_u32(~signs(dropped) & 0xFF, parts.exit_count - first), at);
    };
    u32 kept = inherit(0, out);
    if (parts.exit_count > kLanes) kept += inherit(kLanes, out + kept);
    Lanes arcs = load(parts.arcs);
    __m256i words = _mm256_permutevar8x32_epi32(__m256i(load(parts.used)), __m256i(arcs >> 6));
    Lanes reach = Lanes(_mm256_sllv_epi32(words, __m256i(~arcs >> 1 & 31)));
    return kept +
           pack(arcs + each(by.fresh), _bzhi_u32(~signs(reach), parts.arc_count), out + kept);
  }

  OOFSG_AVX2 static void note_row(u32* rows, u32 row, u32* graphs, u32 graph) {
    for (u32 first : {0u, kLanes}) {
      store(rows + first, each(row));
      store(graphs + first, each(graph));
    }
  }

  // Gives each exit the upper half that `slots` has for its slot.
  OOFSG_AVX2 static void renumber(u32* exits, size_t count, const u32* slots) {
    for (size_t at = 0; at < count; at += kLanes) {
      Lanes all = load(exits + at), inside = Lanes{0, 1, 2, 3, 4, 5, 6, 7} < each(count - at);
      auto* table = reinterpret_cast<const int*>(slots);
      __m256i upper = _mm256_i32gather_epi32(table, __m256i((all & inside) >> kSlotShift), 4);
      store(exits + at, Lanes(upper) | (all & each(kEndMask)));
    }
  }

  // Picks the exits of one slot in [first, last), but for the twins that must wait.
  OOFSG_AVX2 static u32 pick(Exits exits, size_t first, size_t last, u32 slot, Picks out) {
    u32 count = 0;
    for (size_t at = first; at < last; at += kLanes) {
      Lanes all = load(exits.words + at), rows = load(exits.rows + at);
      Lanes waits =
          ((load(exits.words + at - 1) | 1) == all - 2) & (load(exits.rows + at - 1) == rows);
      u32 wanted = signs((all >> kSlotShift == each(slot)) & ~waits);
      wanted = _bzhi_u32(wanted, std::min<size_t>(last - at, kLanes));
      pack(rows, wanted, out.rows + count);
      count += pack(all, wanted, out.words + count);
    }
    return count;
  }

 private:
  // For each set of lanes: their numbers, a byte each.
  static constexpr std::array<u64, 256> kPacked = [] {
    std::array<u64, 256> table{};
    for (u32 set = 0; set < 256; ++set) {
      for (u32 lane = 8; lane-- > 0;) {
        if (set >> lane & 1) table[set] = table[set] << 8 | lane;
      }
    }
    return table;
  }();

  OOFSG_AVX2 static Lanes load(const u32* at) {
    return Lanes(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(at)));
  }
  OOFSG_AVX2 static void store(u32* at, Lanes all) {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(at), __m256i(all));
  }
  OOFSG_AVX2 static Lanes each(u32 value) { return Lanes(_mm256_set1_epi32(value)); }
  OOFSG_AVX2 static u32 signs(Lanes lanes) { return _mm256_movemask_ps(__m256(lanes)); }
  OOFSG_AVX2 static u32 pack(Lanes all, u32 kept, u32* out) {
    __m256i order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(kPacked[kept]));
    store(out, Lanes(_mm256_permutevar8x32_epi32(__m256i(all), order)));
    return __builtin_popcount(kept);
  }
};

struct Avx512ExitLoops {
  static constexpr u32 kMostVertices = 256;
  static constexpr u32 kSlotsInAWord = 32;

  // The arcs take the lanes after the exits.
  OOFSG_AVX512 static u32 write_exits(const RowParts& parts, Inheritance by, u32* out) {
    __mmask16 old = _bzhi_u32(0xFFFF, parts.exit_count);
    __mmask16 fresh = _bzhi_u32(0xFFFF, parts.arc_count) << parts.exit_count;
    __m512i all = _mm512_mask_loadu_epi32(load(parts.exits), fresh, parts.arcs - parts.exit_count);
    __m512i differs = all ^ _mm512_set1_epi32(parts.taken), least = _mm512_set1_epi32(by.least);
    __m512i used = _mm512_permutexvar_epi32(_mm512_srli_epi32(all, 6),
                                            _mm512_castsi256_si512(load_eight(parts.used)));
    __m512i bits = _mm512_rolv_epi32(_mm512_set1_epi32(1), _mm512_srli_epi32(all, 1));
    __mmask16 later = _mm512_mask_cmpge_epi32_mask(old, all, least);
    __mmask16 kept = _mm512_kor(_mm512_mask_test_epi32_mask(later, differs, differs),
                                _mm512_mask_testn_epi32_mask(fresh, used, bits));
    __mmask16 closes = _mm512_mask_testn_epi32_mask(old, differs, _mm512_set1_epi32(kEndMask));
    __m512i moved = _mm512_add_epi32(all, _mm512_set1_epi32(by.fresh));
    moved = _mm512_mask_sub_epi32(moved, old, all, least);
    return pack(_mm512_mask_add_epi32(moved, closes, moved, _mm512_set1_epi32(by.closing)), kept,
                out);
  }

  OOFSG_AVX512 static void note_row(u32* rows, u32 row, u32* graphs, u32 graph) {
    _mm512_storeu_si512(rows, _mm512_set1_epi32(row));
    _mm512_storeu_si512(graphs, _mm512_set1_epi32(graph));
  }

  // For at most twice kSlotsInAWord slots.
  OOFSG_AVX512 static void renumber(u32* exits, size_t count, const u32* slots) {
    auto halves = [&](u32 first) OOFSG_AVX512 {
      auto upper = [&](u32 at) OOFSG_AVX512 {
        return _mm512_cvtepi32_epi16(_mm512_srli_epi32(load(slots + at), kSlotShift));
      };
      return _mm512_inserti64x4(_mm512_castsi256_si512(upper(first)), upper(first + 16), 1);
    };
    __m512i low = halves(0), high = halves(32);
    for (size_t at = 0; at < count; at += 16) {
      __m512i all = _mm512_mask2_permutex2var_epi16(low, load(exits + at), 0xAAAAAAAA, high);
      _mm512_storeu_si512(exits + at, all);
    }
  }

  OOFSG_AVX512 static u32 pick(Exits exits, size_t first, size_t last, u32 slot, Picks out) {
    u32 count = 0;
    for (size_t at = first; at < last; at += 16) {
      __m512i all = load(exits.words + at), rows = load(exits.rows + at);
      __mmask16 wanted = _mm512_mask_cmpeq_epi32_mask(
          inside(last - at), _mm512_srli_epi32(all, kSlotShift), _mm512_set1_epi32(slot));
      __m512i follows = (load(exits.words + at - 1) | _mm512_set1_epi32(1)) ^
                        _mm512_sub_epi32(all, _mm512_set1_epi32(2));
      __m512i is_first = follows | (load(exits.rows + at - 1) ^ rows);
      wanted = _mm512_mask_test_epi32_mask(wanted, is_first, is_first);
      pack(rows, wanted, out.rows + count);
      count += pack(all, wanted, out.words + count);
    }
    return count;
  }

  // Writes for each graph in [first, last) the set of its exits' slots, among the kSlotsInAWord
  // from `least` on. Returns how many graphs there are. The exit before and the one after must be
  // of no graph among them.
  OOFSG_AVX512 static u32 slots_by_graph(Exits exits, size_t first, size_t last, u32 least,
                                         u32* sets) {
    u32 count = 0;
    __m512i before{};
    for (size_t at = first; at < last; at += 16) {
      const u32* graphs = exits.graphs + at;
      __m512i own = load(graphs), slots = _mm512_srli_epi32(load(exits.words + at), kSlotShift);
      __m512i seen = _mm512_sllv_epi32(_mm512_set1_epi32(1),
                                       _mm512_sub_epi32(slots, _mm512_set1_epi32(least)));
      auto join = [&](__m512i others, __m512i theirs) OOFSG_AVX512 {
        seen = _mm512_mask_or_epi32(seen, _mm512_cmpeq_epi32_mask(own, others), seen, theirs);
      };
      join(load(graphs - 1), _mm512_alignr_epi32(seen, __m512i{}, 15));
      join(load(graphs - 2), _mm512_alignr_epi32(seen, __m512i{}, 14));
      join(load(graphs - 4), _mm512_alignr_epi32(seen, __m512i{}, 12));
      join(load(graphs - 8), _mm512_alignr_epi32(seen, __m512i{}, 8));
      join(_mm512_set1_epi32(graphs[-1]), before);
      before = _mm512_permutexvar_epi32(_mm512_set1_epi32(15), seen);
      __mmask16 ends = _mm512_mask_cmpneq_epi32_mask(inside(last - at), own, load(graphs + 1));
      count += pack(seen, ends, sets + count);
    }
    return count;
  }

  // Calls `take(bit, count)` for each bit that is in some of the sets.
  template <class Take>
  OOFSG_AVX512 static void count_bits(u32* sets, u32 count, Take take) {
    _mm512_storeu_si512(sets + count, __m512i{});
    __m512i any{};
    for (size_t at = 0; at < count; at += 16) any |= load(sets + at);
    for (u32 rest = _mm512_reduce_or_epi32(any); rest; rest &= rest - 1) {
      __m512i bit = _mm512_set1_epi32(rest & -rest);
      u32 holders = 0;
      for (size_t at = 0; at < count; at += 16) {
        holders += __builtin_popcount(_mm512_test_epi32_mask(load(sets + at), bit));
      }
      take(__builtin_ctz(rest), holders);
    }
  }

  // Adds to each of kSlotsInAWord totals how many of the sets have its bit.
  OOFSG_AVX512 static void add_bits(const u32* sets, u32 count, u32* totals) {
    __m512i low = load(totals), high = load(totals + 16), one = _mm512_set1_epi32(1);
    for (size_t at = 0; at < count; ++at) {
      low = _mm512_mask_add_epi32(low, __mmask16(sets[at]), low, one);
      high = _mm512_mask_add_epi32(high, __mmask16(sets[at] >> 16), high, one);
    }
    _mm512_storeu_si512(totals, low);
    _mm512_storeu_si512(totals + 16, high);
  }

 private:
  OOFSG_AVX512 static __m512i load(const u32* at) { return _mm512_loadu_si512(at); }
  OOFSG_AVX512 static __m256i load_eight(const u32* at) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(at));
  }
  OOFSG_AVX512 static __mmask16 inside(size_t count) {
    return _bzhi_u32(0xFFFF, std::min<size_t>(count, 16));
  }
  OOFSG_AVX512 static u32 pack(__m512i all, __mmask16 kept, u32* out) {
    _mm512_storeu_si512(out, _mm512_mask_compress_epi32(all, kept, all));
    return __builtin_popcount(kept);
  }
};

}  // namespace oofsg

#pragma GCC diagnostic pop
#endif
