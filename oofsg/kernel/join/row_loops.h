// The inner loops of the join on bit sets, each of which runs once for every row of instances.
// These are the portable versions. `wide_loops.h` has the same loops for AVX-512, and the two must
// give the same results.
#pragma once

#include "join/row_marks.h"

namespace oofsg {

// The rows that a step makes, before they get their columns.
struct NewRows {
  u32* rows;      // of the parent
  u32* vertices;  // at which the step ends
  size_t count;
};

template <class TheWord>
struct RowLoops {
  using Word = TheWord;
  static constexpr u32 kWidth = 8 * sizeof(Word);

  static Word bit(u32 vertex) { return Word{1} << vertex % kWidth; }

  // Each row's `ways` are the vertices at which a step can end: among the neighbours of `from`,
  // the one in `to`, or if that is null all that are free. `hits` marks the rows that have any.
  template <class Neighbours>
  static void find_ways(const Rows& rows, const u32* from, const u32* to, Neighbours neighbours,
                        Word* ways, u64* hits) {
    const Word* blocked = rows.blocked<Word>();
    auto among = [&](auto allowed) {
      mark_rows(rows.size, hits, [=](size_t row) {
        return (ways[row] = neighbours(from[row]) & allowed(row)) != 0;
      });
    };
    to ? among([=](size_t row) { return bit(to[row]); })
       : among([=](size_t row) { return ~blocked[row]; });
  }

  static void look_up_ways(const Rows& rows, const u32* from, const u32* to, const Word* table,
                           Word* ways, u64* hits) {
    find_ways(rows, from, to, [=](u32 vertex) { return table[vertex]; }, ways, hits);
  }

  // Lists the ways from `row` on, until `enough` are found. Returns the first row that it left.
  static size_t list(const Rows& parent, const Word* ways, const u64* hits, size_t row,
                     size_t enough, NewRows& found) {
    u64 unlisted = ~u64{0} << row % 64;
    for (size_t word = row / 64; 64 * word < parent.size; ++word, unlisted = ~u64{0}) {
      for (u64 rest = hits[word] & unlisted; rest; rest &= rest - 1) {
        row = 64 * word + lowest(rest);
        list_row(row, ways[row], parent.anchor()[row] & -kWidth, found);
        if (found.count >= enough) return row + 1;
      }
    }
    return parent.size;
  }

  // Most rows have one or two ways on. Writing both spares a branch that cannot be foreseen.
  static void list_row(u32 row, Word ways, u32 first_slot, NewRows& found) {
    auto write = [&](Word among) {
      found.rows[found.count] = row;
      found.vertices[found.count] = first_slot + lowest(among);
    };
    write(ways);
    ++found.count;
    ways &= ways - 1;
    write(ways | bit(kWidth - 1));
    found.count += ways != 0;
    for (ways &= ways - 1; ways; ways &= ways - 1, ++found.count) write(ways);
  }

  template <class Cell>
  static void take(const Cell* in, NewRows found, Cell* out) {
    for (size_t row = 0; row < found.count; ++row) out[row] = in[found.rows[row]];
  }

  // Gives the child its parent's cells: the blocked sets, and the columns before `added`.
  static void inherit(const Rows& parent, NewRows found, u32 added, Rows& child) {
    for (u32 position : child.live) {
      if (position < added) take(parent.column(position), found, child.column(position));
    }
    take(parent.blocked<Word>(), found, child.blocked<Word>());
  }

  // Using a vertex blocks it, and frees its next twin. `next_twins` is null if none has one.
  static void use(const u32* vertices, const Word* next_twins, Rows& rows) {
    Word* blocked = rows.blocked<Word>();
    for (size_t row = 0, size = rows.size; row < size; ++row) {
      blocked[row] ^= bit(vertices[row]) ^ (next_twins ? next_twins[vertices[row]] : 0);
    }
  }

  static void mark_ends(Rows& rows, u64* ends) {
    mark_graph_ends(rows.column(rows.live[0]), rows.size, kWidth, ends);
  }
};

}  // namespace oofsg
