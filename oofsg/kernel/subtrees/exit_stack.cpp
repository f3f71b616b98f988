#include "subtrees/exit_stack.h"

#include <new>
#include <utility>

#include "subtrees/exit_vectors.h"

namespace oofsg {
namespace {

constexpr u32 kWordsInARow = sizeof(ExitStack::Row) / sizeof(u32);
constexpr u32 kExitsForARow = 6;  // Molecules have about five.
constexpr u32 kRowsAhead = 8;     // A graph comes from memory while so many rows are made.
// Each pattern's exits begin after a gap, in which no exit is the twin or the graph of the first.
constexpr u32 kExitGap = 1;

inline void fill_eight(u32* at, u32 value) {
  using Four [[gnu::vector_size(16)]] = u32;
  Four four = Four{} + value;
  std::memcpy(at, &four, sizeof four);
  std::memcpy(at + 4, &four, sizeof four);
}

// It may write up to eight past `last`.
inline void note_row(Exits exits, size_t first, size_t last, u32 row, u32 graph) {
  do {
    fill_eight(exits.rows + first, row);
    fill_eight(exits.graphs + first, graph);
  } while ((first += 8) < last);
}

// For a row with more parts than the loops take at once.
template <class Loops>
u32 write_many_exits(RowParts parts, Inheritance by, u32* out) {
  u32 kept = 0;
  while (parts.exit_count + parts.arc_count) {
    RowParts some = parts;
    some.exit_count = std::min(parts.exit_count, kExitsAtOnce);
    some.arc_count = std::min({parts.arc_count, kExitsAtOnce - some.exit_count, kExitsAtOnce / 2});
    kept += Loops::write_exits(some, by, out + kept);
    parts.exits += some.exit_count;
    parts.arcs += some.arc_count;
    parts.exit_count -= some.exit_count;
    parts.arc_count -= some.arc_count;
  }
  return kept;
}

inline void leave_gap(Exits exits, size_t at) {
  exits.words[at] = kDropped;
  exits.rows[at] = exits.graphs[at] = kNone;
}

}  // namespace

ExitStack::ExitStack(u32* space, size_t size, u32 most_vertices)
    : set_words_((most_vertices + 31) / 32), new_slots_(kMostSlots, kDropped) {
  size_t slack = 16 * kExitSlack, row = kWordsInARow + set_words_ + 2;
  require(size >= 2 * slack + 2 * row, "too little space for subtrees");
  most_rows_ = std::min<size_t>((size - slack - 2 * row) / (row + 3 * kExitsForARow), 1 << 26);
  most_exits_ = kExitsForARow * most_rows_;
  auto take = [&](size_t words) {
    return std::exchange(space, space + words + 2 * kExitSlack) + kExitSlack;
  };
  rows_ = new (take(kWordsInARow * (most_rows_ + size_t{2}))) Row[most_rows_ + 2];
  used_ = take(size_t{set_words_} * most_rows_);
  picks_ = {take(most_rows_ + 1), take(most_rows_ + 1)};
  exits_ = {take(most_exits_), take(most_exits_), take(most_exits_)};
  leave_gap(exits_, 0);
}

RowRange ExitStack::start(const FlatGraphs& graphs, u32 first_number, const u32*& root,
                          const u32* end, u32 enough) {
  u32 row = 0, at = kExitGap, latest = kNone;
  for (; root != end; ++root, ++row) {
    u32 index = FlatGraph{root}.index(), vertex = FlatGraph{root}.vertices();
    if (row >= enough && index != latest) break;
    FlatGraph graph = graphs[latest = index];
    u32 first = graph.offset(vertex), count = graph.offset(vertex + 1) - first;
    if (row == most_rows_ || at + count > most_exits_) return {0, 0};
    rows_[row] = {graph, at, first_number + index};
    u32* used = used_ + size_t{row} * set_words_;
    for (u32 word = 0; word < set_words_; word += 8) fill_eight(used + word, 0);
    used[vertex / 32] = 1u << vertex % 32;
    for (u32 done = 0; done < count; done += 8) {
      std::memcpy(exits_.words + at + done, graph.words + first + done, 32);
    }
    note_row(exits_, at, at + count, row, first_number + index);
    at += count;
  }
  rows_[row].first_exit = at;
  rows_made += row;
  return {0, row};
}

void ExitStack::count(RowRange rows, std::vector<SlotCount>& counts) const {
  Exits exits = exits_;
  SlotCount* by_slot = counts.data();
  for (size_t at = start_of(rows), end = end_of(rows); at < end; ++at) {
    SlotCount& count = by_slot[slot_of_exit(exits.words[at])];
    u32 graph = exits.graphs[at];
    count.graphs += count.last_graph != graph;
    count.last_graph = graph;
    ++count.exits;
  }
}

void ExitStack::count_graphs(RowRange rows, [[maybe_unused]] u32 slots,
                             std::vector<SlotCount>& counts) {
#ifdef OOFSG_EXIT_VECTORS
  using Loops = Avx512ExitLoops;
  if (vectors_ == Vectors::kAvx512 && slots <= 3 * Loops::kSlotsInAWord) {
    leave_gap(exits_, end_of(rows));
    for (u32 least = 0; least < slots; least += Loops::kSlotsInAWord) {
      u32 graphs = Loops::slots_by_graph(exits_, start_of(rows), end_of(rows), least, picks_.words);
      Loops::count_bits(picks_.words, graphs,
                        [&](u32 bit, u32 holders) { counts[least + bit].graphs += holders; });
    }
    return;
  }
#endif
  count(rows, counts);
}

void ExitStack::add_graphs(RowRange rows, u32 slots, u32* totals) {
#ifdef OOFSG_EXIT_VECTORS
  using Loops = Avx512ExitLoops;
  if (vectors_ == Vectors::kAvx512 && slots <= 3 * Loops::kSlotsInAWord) {
    leave_gap(exits_, end_of(rows));
    for (u32 least = 0; least < slots; least += Loops::kSlotsInAWord) {
      u32 graphs = Loops::slots_by_graph(exits_, start_of(rows), end_of(rows), least, picks_.words);
      Loops::add_bits(picks_.words, graphs, totals + least);
    }
    return;
  }
#endif
  if (last_met_.size() < slots + kMostTypesOfALabel) last_met_.resize(slots + kMostTypesOfALabel);
  Exits exits = exits_;
  u64 met = graphs_met_, *last_met = last_met_.data();
  for (size_t at = start_of(rows), end = end_of(rows); at < end; ++at) {
    u32 slot = slot_of_exit(exits.words[at]);
    met += exits.graphs[at] != exits.graphs[at - 1];
    totals[slot] += std::exchange(last_met[slot], met) != met;
  }
  graphs_met_ = met;
}

void ExitStack::keep(RowRange rows, [[maybe_unused]] u32 slots, SlotList kept, u32 children,
                     ExitLists& lists) {
  // A sweep in vectors costs about so many times less than linking.
  u32 most_sweeps = vectors_ == Vectors::kAvx512 ? 10 : vectors_ == Vectors::kAvx2 ? 4 : 0;
  for (u32 at = 0; at < kept.size(); ++at) new_slots_[kept.first[at]] = at << kSlotShift;
  lists.are_linked = children > most_sweeps || most_sweeps == 0;
  lists.next.assign(kept.size() + 1, lists.are_linked ? kNone : start_of(rows));
  if (lists.are_linked) link(rows, lists);
#ifdef OOFSG_EXIT_VECTORS
  if (!lists.are_linked) {
    bool is_wide = vectors_ == Vectors::kAvx512 && slots <= 2 * Avx512ExitLoops::kSlotsInAWord;
    auto renumber = is_wide ? Avx512ExitLoops::renumber : Avx2ExitLoops::renumber;
    renumber(exits_.words + start_of(rows), exits_in(rows), new_slots_.data());
  }
#endif
  for (u32 at = 0; at < kept.size(); ++at) new_slots_[kept.first[at]] = kDropped;
}

void ExitStack::link(RowRange rows, ExitLists& lists) {
  Exits exits = exits_;
  u32* starts = lists.next.data() + 1;  // The dropped exits go to a list before the first.
  const u32* new_slots = new_slots_.data();
  for (size_t at = end_of(rows), first = start_of(rows); at-- > first;) {
    u32 upper = new_slots[slot_of_exit(exits.words[at])];
    exits.words[at] = upper | (exits.words[at] & kEndMask);
    exits.graphs[at] = std::exchange(starts[std::int32_t(upper) >> kSlotShift], at);
  }
  lists.next.erase(lists.next.begin());
}

u32 ExitStack::pick(RowRange rows, ExitLists& lists, u32 step, u32 enough) {
  u32& next = lists.next[step];
  return lists.are_linked ? pick_linked(next, enough) : pick_by_sweep(rows, next, step, enough);
}

u32 ExitStack::pick_linked(u32& next, u32 enough) {
  Exits exits = exits_;
  Picks picks = picks_;
  u32 at = next, count = 0;
  auto take = [&] {
    picks.words[count] = exits.words[at];
    picks.rows[count] = exits.rows[at];
    count += !must_wait(exits, at);
    at = exits.graphs[at];
  };
  for (enough = std::min(enough, most_rows_); at != kNone && count < enough;) take();
  while (at != kNone && count <= most_rows_ &&
         rows_[exits.rows[at]].number == rows_[picks.rows[count - 1]].number) {
    take();
  }
  next = at;
  return at != kNone && count >= most_rows_ ? kNone : count;
}

u32 ExitStack::pick_by_sweep([[maybe_unused]] RowRange rows, u32& next, [[maybe_unused]] u32 step,
                             [[maybe_unused]] u32 enough) {
  u32 count = 0;
#ifdef OOFSG_EXIT_VECTORS
  auto sweep = vectors_ == Vectors::kAvx512 ? Avx512ExitLoops::pick : Avx2ExitLoops::pick;
  const u32 end = end_of(rows), *graphs = exits_.graphs;
  while (next < end && (count < enough || graphs[next] == graphs[next - 1])) {
    if (count == most_rows_) return kNone;
    // No stretch gives more picks than it has exits.
    u32 last = next + std::min(end - next, most_rows_ - count);
    if (count >= enough) {
      last = std::upper_bound(graphs + next, graphs + last, graphs[next]) - graphs;
    } else if (last - next > enough) {
      last = next + enough;
    }
    count += sweep(exits_, next, last, step, {picks_.words + count, picks_.rows + count});
    next = last;
  }
  if (next < end) return count;
#endif
  next = kNone;
  return count;
}

template <class Loops, bool kAdds>
RowRange ExitStack::extend_by(RowRange parent, u32 picks, SlotLayout child) {
  const RowRange made{parent.last + 1, parent.last + 1 + picks};
  const Exits exits = exits_;
  const size_t set_words = set_words_, most_exits = most_exits_;
  const u32 inherited = u32{child.inherited} << kSlotShift;
  const Inheritance by{picks_.words[0] & ~kEndMask, kAdds ? inherited : 0, 2 * inherited};
  const u32 *pick = picks_.words, *sets = used_;
  const std::ptrdiff_t to_its_row = picks_.rows - picks_.words;
  Row* const rows = rows_;
  u32* own = used_ + made.first * set_words;
  size_t at = end_of(parent) + kExitGap;
  leave_gap(exits, at - 1);
  fill_eight(picks_.words + picks, 0);
  fill_eight(picks_.rows + picks, parent.first);
  for (size_t row = made.first; row < made.last; ++row, ++pick, own += set_words) {
    if (kAdds) rows[pick[to_its_row + kRowsAhead]].graph.fetch(pick[kRowsAhead]);
    const u32 taken = *pick, vertex = vertex_of_exit(taken);
    const Row* from = rows + pick[to_its_row];
    const u32 first_arc = kAdds ? from->graph.offset(vertex) : 0;
    const RowParts parts{exits.words + from->first_exit,
                         from->graph.words + first_arc,
                         sets + pick[to_its_row] * set_words,
                         from[1].first_exit - from->first_exit,
                         kAdds ? from->graph.offset(vertex + 1) - first_arc : 0,
                         taken,
                         from->number};
    if (at + parts.exit_count + parts.arc_count > most_exits) return {};
    rows[row] = *from;
    rows[row].first_exit = at;
    if (__builtin_expect(fit_at_once(parts), 1)) {
      Loops::note_row(exits.rows + at, row, exits.graphs + at, parts.number);
      at += Loops::write_exits(parts, by, exits.words + at);
    } else {
      size_t first = std::exchange(at, at + write_many_exits<Loops>(parts, by, exits.words + at));
      note_row(exits, first, at, row, parts.number);
    }
    u32 word = 0, with_it = parts.used[vertex / 32] | 1u << vertex % 32;
    do std::memmove(own + word, parts.used + word, 32);
    while (Loops::kMostVertices > 256 && (word += 8) < set_words);
    own[vertex / 32] = with_it;
  }
  rows[made.last].first_exit = at;
  rows_made += picks;
  return made;
}

template <class Loops>
RowRange ExitStack::extend_with(RowRange parent, u32 picks, SlotLayout child) {
  return child.adds ? extend_by<Loops, true>(parent, picks, child)
                    : extend_by<Loops, false>(parent, picks, child);
}

#ifdef OOFSG_EXIT_VECTORS
struct ExtendInVectors {
  [[gnu::flatten]] OOFSG_AVX2 static RowRange avx2(ExitStack& stack, RowRange parent, u32 picks,
                                                   SlotLayout child) {
    return stack.extend_with<Avx2ExitLoops>(parent, picks, child);
  }
  [[gnu::flatten]] OOFSG_AVX512 static RowRange avx512(ExitStack& stack, RowRange parent, u32 picks,
                                                       SlotLayout child) {
    return stack.extend_with<Avx512ExitLoops>(parent, picks, child);
  }
};
#endif

RowRange ExitStack::extend(RowRange parent, u32 picks, SlotLayout child) {
  if (picks == 0 || u64{parent.last} + 1 + picks > most_rows_) return {0, 0};
#ifdef OOFSG_EXIT_VECTORS
  if (32 * set_words_ <= Avx2ExitLoops::kMostVertices) {
    if (vectors_ == Vectors::kAvx512) return ExtendInVectors::avx512(*this, parent, picks, child);
    if (vectors_ == Vectors::kAvx2) return ExtendInVectors::avx2(*this, parent, picks, child);
  }
#endif
  return extend_with<PortableExitLoops>(parent, picks, child);
}

// The number of rows comes first. Then come the rows with the one that ends them, their sets, and
// their exits.
size_t ExitStack::words_for(RowRange rows) const {
  return 1 + kWordsInARow + size_t{rows.size()} * (kWordsInARow + set_words_) + exits_in(rows);
}

void ExitStack::put_aside(RowRange rows, u32* words) const {
  *words++ = rows.size();
  std::memcpy(words, rows_ + rows.first, (rows.size() + 1) * sizeof(Row));
  words += (rows.size() + 1) * kWordsInARow;
  words = std::copy_n(used_ + size_t{rows.first} * set_words_, rows.size() * set_words_, words);
  std::copy_n(exits_.words + start_of(rows), exits_in(rows), words);
}

void ExitStack::take_back(const u32* words, RowRange& onto) {
  RowRange added{onto.last, onto.last + *words++};
  u32 start = onto.size() ? end_of(onto) : kExitGap;
  std::memcpy(static_cast<void*>(rows_ + added.first), words, (added.size() + 1) * sizeof(Row));
  words += (added.size() + 1) * kWordsInARow;
  std::copy_n(words, added.size() * set_words_, used_ + size_t{added.first} * set_words_);
  std::copy_n(words + added.size() * set_words_, exits_in(added), exits_.words + start);
  u32 shift = start - start_of(added);
  Row* rows = rows_;
  Exits exits = exits_;
  rows[added.first].first_exit = start;
  for (u32 row = added.first; row < added.last; ++row) {
    u32 end = rows[row + 1].first_exit += shift;
    note_row(exits, std::exchange(start, end), end, row, rows[row].number);
  }
  onto.last = added.last;
}

}  // namespace oofsg
