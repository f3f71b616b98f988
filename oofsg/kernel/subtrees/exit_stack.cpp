#include "subtrees/exit_stack.h"

#include <new>
#include <utility>

namespace oofsg {
namespace {

constexpr u32 kWordsInARow = sizeof(ExitStack::Row) / sizeof(u32);
constexpr u32 kExitsForARow = 6;  // Molecules have about five.
constexpr u32 kRowsAhead = 12;    // A graph is fetched from memory while so many rows are made.

}  // namespace

ExitStack::ExitStack(u32* space, size_t size, u32 most_vertices)
    : set_words_((most_vertices + 31) / 32),
      new_slots_(kMostSlots, kNone & kEndMask) {
  size_t slack = 8 * kExitSlack + kRowsAhead, row = kWordsInARow + set_words_ + 1;
  require(size >= 2 * slack + 2 * row, "too little space for subtrees");
  most_rows_ = std::min<size_t>((size - slack - 2 * row) / (row + 3 * kExitsForARow), 1 << 26);
  most_exits_ = kExitsForARow * most_rows_;
  auto take = [&](size_t words) { return std::exchange(space, space + words + kExitSlack); };
  rows_ = new (take(kWordsInARow * (most_rows_ + size_t{2}))) Row[most_rows_ + 2];
  used_ = take(size_t{set_words_} * most_rows_);
  picks_ = take(most_rows_ + 1);
  exits_ = take(most_exits_);
  owners_ = take(most_exits_);
  next_ = take(most_exits_);
}

RowRange ExitStack::start(const FlatGraphs& graphs, u32 first_number, const u32*& root,
                          const u32* end, u32 enough) {
  u32 row = 0, at = 0, latest = kNone;
  for (; root != end; ++root, ++row) {
    u32 index = FlatGraph{root}.index(), vertex = FlatGraph{root}.vertices();
    if (row >= enough && index != latest) break;
    FlatGraph graph = graphs[latest = index];
    u32 first = graph.offset(vertex), count = graph.offset(vertex + 1) - first;
    if (row == most_rows_ || at + count > most_exits_) return {0, 0};
    rows_[row] = {graph, at, first_number + index};
    u32* used = used_ + size_t{row} * set_words_;
    for (u32 word = 0; word < set_words_; word += 4) std::memset(used + word, 0, 16);
    used[vertex / 32] = 1u << vertex % 32;
    for (u32 done = 0; done < count; done += 4) {
      std::memcpy(exits_ + at + done, graph.words + first + done, 16);
      std::fill_n(owners_ + at + done, 4, row);
    }
    at += count;
  }
  rows_[row].first_exit = at;
  rows_made += row;
  return {0, row};
}

void ExitStack::count(RowRange rows, SlotCount* counts) const {
  const Row* all = rows_;
  const u32 *exits = exits_, *owners = owners_;
  for (size_t at = all[rows.first].first_exit, end = all[rows.last].first_exit; at < end; ++at) {
    SlotCount& count = counts[slot_of_exit(exits[at])];
    u32 graph = all[owners[at]].number;
    count.graphs += count.last_graph != graph;
    count.last_graph = graph;
    ++count.exits;
  }
}

void ExitStack::keep(RowRange rows, const std::vector<u32>& slots, std::vector<u32>& lists) {
  for (u32 at = 0; at < slots.size(); ++at) new_slots_[slots[at]] = at;
  // A dropped exit gets the slot -1, and goes to a list before the first.
  lists.assign(slots.size() + 1, kNone);
  u32 *starts = lists.data() + 1, *exits = exits_, *next = next_;
  const u16* new_slots = new_slots_.data();
  for (size_t at = rows_[rows.last].first_exit, end = rows_[rows.first].first_exit; at-- > end;) {
    std::int16_t slot = new_slots[slot_of_exit(exits[at])];
    exits[at] = u32(slot) << kSlotShift | (exits[at] & kEndMask);
    next[at] = std::exchange(starts[slot], at);
  }
  lists.erase(lists.begin());
  for (u32 slot : slots) new_slots_[slot] = kEndMask;
}

u32 ExitStack::pick(u32& list, u32 enough, u64& graphs) {
  const u32 *exits = exits_, *owners = owners_, *next = next_;
  u32 at = list, count = 0, latest = kNone, seen = 0, *picks = picks_;
  for (u32 before = at; at != kNone && count <= most_rows_; before = at, at = next[at]) {
    u32 graph = rows_[owners[at]].number;
    if (count >= enough && graph != latest) break;
    seen += graph != latest;
    latest = graph;
    picks[count++] = at;
    // A twin waits as long as the one before it is free, which is then the exit before.
    if (exits[at] & 1 && before == at - 1 && owners[before] == owners[at]) {
      count -= (exits[before] | 1) + 2 == exits[at];
    }
  }
  list = at;
  graphs += seen;
  return count;
}

template <class Loops, bool kAdds>
RowRange ExitStack::extend_by(RowRange parent, u32 picks, const Slots& child) {
  RowRange made{parent.last + 1, parent.last + 1 + picks};
  if (made.last > most_rows_ || picks == 0) return {0, 0};
  Row* rows = rows_;
  const u32 *chosen = picks_, set_words = set_words_, most_exits = most_exits_;
  u32* sets = used_;
  u32 inherited = child.inherited() << kSlotShift;
  Inheritance by{exits_[chosen[0]] & ~kEndMask, kAdds ? inherited : 0, 2 * inherited};
  ExitWriter out{exits_, owners_, rows[parent.last].first_exit, made.first};
  for (u32 pick = 0; pick < picks; ++pick, ++out.row) {
    u32 taken = out.exits[chosen[pick]], from = out.owners[chosen[pick]];
    Row row = rows[from];
    u32 count = rows[from + 1].first_exit - row.first_exit, vertex = vertex_of_exit(taken);
    u32 first_arc = kAdds ? row.graph.offset(vertex) : 0;
    u32 arcs = kAdds ? row.graph.offset(vertex + 1) - first_arc : 0;
    if (out.at + count + arcs > most_exits) return {0, 0};
    rows[out.row] = {row.graph, out.at, row.number};
    const u32* used = sets + size_t{from} * set_words;
    u32* own = sets + size_t{out.row} * set_words;
    Loops::inherit(out.exits + row.first_exit, count, taken, by, out);
    if (kAdds) Loops::add_free(row.graph.words + first_arc, arcs, used, by.fresh, out);
    u32 word = 0;
    do std::memmove(own + word, used + word, 32);
    while (Loops::kMostVertices > 256 && (word += 8) < set_words);
    own[vertex / 32] = used[vertex / 32] | 1u << vertex % 32;
  }
  rows[made.last].first_exit = out.at;
  rows_made += picks;
  return made;
}

template <class Loops>
RowRange ExitStack::extend_with(RowRange parent, u32 picks, const Slots& child) {
  return child.adds() ? extend_by<Loops, true>(parent, picks, child)
                      : extend_by<Loops, false>(parent, picks, child);
}

#ifdef OOFSG_EXIT_VECTORS
[[gnu::flatten]] RowRange ExitStack::extend_with_avx2(RowRange parent, u32 picks,
                                                      const Slots& child) {
  return extend_with<Avx2ExitLoops>(parent, picks, child);
}

[[gnu::flatten]] RowRange ExitStack::extend_with_avx512(RowRange parent, u32 picks,
                                                        const Slots& child) {
  return extend_with<Avx512ExitLoops>(parent, picks, child);
}
#endif

RowRange ExitStack::extend(RowRange parent, u32 picks, const Slots& child) {
#ifdef OOFSG_EXIT_VECTORS
  if (32 * set_words_ <= EightExits::kMostVertices) {
    if (vectors_ == Vectors::kAvx512) return extend_with_avx512(parent, picks, child);
    if (vectors_ == Vectors::kAvx2) return extend_with_avx2(parent, picks, child);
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
  std::copy_n(exits_ + rows_[rows.first].first_exit, exits_in(rows), words);
}

void ExitStack::take_back(const u32* words, RowRange& onto) {
  RowRange added{onto.last, onto.last + *words++};
  u32 start = onto.size() ? rows_[onto.last].first_exit : 0;
  std::memcpy(static_cast<void*>(rows_ + added.first), words, (added.size() + 1) * sizeof(Row));
  words += (added.size() + 1) * kWordsInARow;
  std::copy_n(words, added.size() * set_words_, used_ + size_t{added.first} * set_words_);
  std::copy_n(words + added.size() * set_words_, exits_in(added), exits_ + start);
  u32 shift = start - rows_[added.first].first_exit;
  rows_[added.first].first_exit = start;
  for (u32 row = added.first; row < added.last; ++row) {
    u32 at = rows_[row].first_exit, end = rows_[row + 1].first_exit += shift;
    do std::fill_n(owners_ + at, 8, row);
    while ((at += 8) < end);
  }
  onto.last = added.last;
}

}  // namespace oofsg
