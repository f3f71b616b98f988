// The two loops that make the exits of one instance from those of its parent. They come in a
// portable form, and for AVX2 and AVX-512 in vectors, which touch up to kExitSlack words too many.
#pragma once

#include <array>

#include "base/vectors.h"
#include "subtrees/flat_graphs.h"

#if defined(__x86_64__) && !defined(OOFSG_PORTABLE)
#define OOFSG_EXIT_VECTORS
#include <immintrin.h>
#endif

namespace oofsg {

// How the exits of a parent become those of one child.
struct Inheritance {
  u32 least;    // the exits below this are for earlier steps; the others move down by as much
  u32 closing;  // what an exit gains if it reaches the new vertex
  u32 fresh;    // what an arc of the new vertex gains
};

// Where the exits of one instance go, each beside the number of its row.
struct ExitWriter {
  u32* exits;
  u32* owners;
  u32 at;
  u32 row;
};

struct PortableExitLoops {
  static constexpr u32 kMostVertices = FlatGraph::kMostVertices;

  // Copies all but the exit that was `taken`. A dropped exit is negative.
  static void inherit(const u32* exits, u32 count, u32 taken, Inheritance by, ExitWriter& out) {
    for (u32 at = 0; at < count; ++at) {
      u32 exit = exits[at];
      out.exits[out.at] = exit - by.least + (u16(exit) == u16(taken) ? by.closing : 0);
      out.owners[out.at] = out.row;
      out.at += (std::int32_t(exit) >= std::int32_t(by.least)) & (exit != taken);
    }
  }

  // Copies the arcs that reach no vertex of `used`.
  static void add_free(const u32* arcs, u32 count, const u32* used, u32 fresh, ExitWriter& out) {
    for (u32 at = 0; at < count; ++at) {
      u32 vertex = vertex_of_exit(arcs[at]);
      out.exits[out.at] = arcs[at] + fresh;
      out.owners[out.at] = out.row;
      out.at += ~used[vertex / 32] >> vertex % 32 & 1;
    }
  }
};

#ifdef OOFSG_EXIT_VECTORS
#define OOFSG_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define OOFSG_AVX512 __attribute__((target("avx2,bmi,bmi2,popcnt,avx512f,avx512vl,avx512bw")))

// An instance of a molecule has about five exits, so eight lanes mostly take them at once.
struct EightExits {
  static constexpr u32 kMostVertices = 256;  // One vector holds the set of those that are used.
  using Lanes [[gnu::vector_size(32)]] = std::int32_t;

  OOFSG_AVX2 static Lanes load(const u32* at) {
    return Lanes(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(at)));
  }
  OOFSG_AVX2 static Lanes each(u32 value) { return Lanes(_mm256_set1_epi32(value)); }
  OOFSG_AVX2 static u32 first_lanes(u32 count) { return _bzhi_u32(0xFF, std::min(count, 8u)); }

  // The sign of each lane tells whether its arc reaches a vertex of `used`.
  OOFSG_AVX2 static Lanes reach(Lanes arcs, const u32* used) {
    __m256i words = _mm256_permutevar8x32_epi32(__m256i(load(used)), __m256i(arcs >> 6));
    return Lanes(_mm256_sllv_epi32(words, __m256i(~arcs >> 1 & 31)));
  }

  OOFSG_AVX2 static void write(__m256i packed, u32 kept, ExitWriter& out) {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out.exits + out.at), packed);
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out.owners + out.at), __m256i(each(out.row)));
    out.at += __builtin_popcount(kept);
  }
};

struct Avx2ExitLoops : EightExits {
  OOFSG_AVX2 static void inherit(const u32* exits, u32 count, u32 taken, Inheritance by,
                                 ExitWriter& out) {
    u32 at = 0;
    do {
      Lanes all = load(exits + at), differs = all ^ each(taken);
      Lanes dropped = (all < each(by.least)) | (differs == 0);
      Lanes moved = all - each(by.least) + ((differs << kSlotShift == 0) & each(by.closing));
      pack(moved, first_lanes(count - at) & ~signs(dropped), out);
    } while ((at += 8) < count);
  }

  OOFSG_AVX2 static void add_free(const u32* arcs, u32 count, const u32* used, u32 fresh,
                                  ExitWriter& out) {
    u32 at = 0;
    do {
      Lanes all = load(arcs + at);
      pack(all + each(fresh), first_lanes(count - at) & ~signs(reach(all, used)), out);
    } while ((at += 8) < count);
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

  OOFSG_AVX2 static u32 signs(Lanes lanes) { return _mm256_movemask_ps(__m256(lanes)); }
  OOFSG_AVX2 static void pack(Lanes all, u32 kept, ExitWriter& out) {
    __m256i order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(kPacked[kept]));
    write(_mm256_permutevar8x32_epi32(__m256i(all), order), kept, out);
  }
};

struct Avx512ExitLoops : EightExits {
  OOFSG_AVX512 static void inherit(const u32* exits, u32 count, u32 taken, Inheritance by,
                                   ExitWriter& out) {
    u32 at = 0;
    do {
      __m256i all = __m256i(load(exits + at)), differs = all ^ __m256i(each(taken));
      __mmask8 later =
          _mm256_mask_cmpge_epi32_mask(first_lanes(count - at), all, __m256i(each(by.least)));
      __mmask8 closes = _mm256_testn_epi32_mask(differs, __m256i(each(kEndMask)));
      __m256i moved = __m256i(Lanes(all) - each(by.least));
      moved = _mm256_mask_add_epi32(moved, closes, moved, __m256i(each(by.closing)));
      pack(moved, _mm256_mask_test_epi32_mask(later, differs, differs), out);
    } while ((at += 8) < count);
  }

  OOFSG_AVX512 static void add_free(const u32* arcs, u32 count, const u32* used, u32 fresh,
                                    ExitWriter& out) {
    u32 at = 0;
    do {
      Lanes all = load(arcs + at);
      __mmask8 free =
          _mm256_mask_cmpge_epi32_mask(first_lanes(count - at), __m256i(reach(all, used)), __m256i{});
      pack(__m256i(all + each(fresh)), free, out);
    } while ((at += 8) < count);
  }

 private:
  OOFSG_AVX512 static void pack(__m256i all, __mmask8 kept, ExitWriter& out) {
    write(_mm256_mask_compress_epi32(all, kept, all), kept, out);
  }
};
#endif

}  // namespace oofsg
