// The join for small graphs. Each vertex has a bit set of neighbours for each of its commonest
// types, so the ways to extend an instance are `neighbours & ~blocked`.
#include <algorithm>
#include <numeric>
#include <utility>

#include "join/chunks.h"
#include "join/scan.h"
#include "join/tables.h"
#include "join/wide_loops.h"

namespace oofsg {
namespace {

// With up to this many at a label, trying all its roots for each is cheaper than sorting them out.
constexpr u32 kFewTypes = 24;

template <class Loops>
class BitJoin : public Join {
  using Word = typename Loops::Word;
  static constexpr u32 kWidth = Loops::kWidth;

 public:
  explicit BitJoin(Walk& walk)
      : walk_(walk), types_(walk.tiles.alphabet.types.data()), notes_(walk.plan.depth + 1) {}

  auto scan(u32 node, const Rows& parent) {
    const Word* blocked = parent.blocked<Word>();
    return Scan(walk_, node, parent,
                [=](u32 row, u32 vertex) { return !(blocked[row] & bit(vertex)); });
  }

  void load(const Tile& tile) override {
    tile_ = &tile;
    tables_.load(tile);
    root_label_ = label_of_rows_ = kNone;
  }

  void start(u32 node) override {
    const Alphabet& alphabet = walk_.tiles.alphabet;
    u32 type = walk_.step(node).type, label = types_[type].source;
    bool lone = alphabet.is_vertex(type);
    bool takes_all =
        lone || alphabet.type_starts[label + 1] - alphabet.type_starts[label] <= kFewTypes;
    auto [first, last] = takes_all ? tile_->roots_of(label) : roots_with(type);
    if (first == last) return;
    Rows& roots = walk_.rows_at(0);
    if (!takes_all || label != label_of_rows_) fill(roots, first, last);
    label_of_rows_ = takes_all ? label : kNone;
    lone ? walk_.visit(node, roots) : extend(node, roots);
  }

  void extend(u32 node, const Rows& parent) override {
    Step step = walk_.step(node);
    Notes& notes = notes_[walk_.plan.tree.nodes[node].depth];
    Word* ways = notes.ways.at_least(parent.size + kRowSlack);
    u64* hits = notes.hits.at_least(parent.size / 64 + 1);
    const u32* from = parent.column(step.from);
    const u32* to = step.to < walk_.vertices_before(node) ? parent.column(step.to) : nullptr;
    if (const Word* table = tables_.neighbours(types_[step.type].rank, parent.size)) {
      Loops::look_up_ways(parent, from, to, table, ways, hits);
    } else {
      auto by_arcs = [&](u32 vertex) { return neighbours(vertex, step.type); };
      Loops::find_ways(parent, from, to, by_arcs, ways, hits);
    }
    auto [graphs, rows, first, last] = count_marks(parent, hits);
    if (rows == 0) return;
    walk_.count(node, graphs, rows, from[first] / kWidth, from[last] / kWidth);
    if (walk_.plan.joined[node]) join(node, parent, notes);
  }

  void discover(u32 node, const Rows& parent) override { scan(node, parent).discover(); }
  u32 extends_all(u32 node, const Rows& parent, u32 guarantees) override {
    return scan(node, parent).extends_all(guarantees);
  }

  void live_positions(u32 node, std::vector<u16>& positions) const override {
    walk_.plan.live_positions(node, positions);
  }

  void adopt(Rows& rows) final {
    Loops::mark_ends(rows, rows.graph_ends.at_least(rows.size / 64 + 1));
  }

 private:
  // What a join at one depth keeps while the joins below it run.
  struct Notes {
    Buffer<Word> ways;
    Buffer<u64> hits;
    Buffer<u32> rows, vertices;
  };

  static Word bit(u32 vertex) { return Loops::bit(vertex); }

  void fill(Rows& roots, const u32* first, const u32* last) {
    roots.live.assign(1, 0);
    roots.allocate(last - first, kWidth);
    const Word *waiting = tables_.table(Tile::kWaiting), *next = tables_.table(Tile::kNextTwin);
    Word* blocked = roots.blocked<Word>();
    std::copy(first, last, roots.column(0));
    for (; first != last; ++first)
      *blocked++ = waiting[*first / kWidth] ^ bit(*first) ^ next[*first];
    adopt(roots);
  }

  // The roots that have an arc of this type. Those of a label are sorted out once for all types.
  std::pair<const u32*, const u32*> roots_with(u32 type) {
    u32 label = types_[type].source, least = walk_.tiles.alphabet.type_starts[label];
    auto [first, last] = tile_->roots_of(label);
    if (first == last) return {};
    auto for_each_type = [&, first = first, last = last](auto take) {
      for (const u32* root = first; root != last; ++root) {
        u32 previous = kNone;
        for (const Arc *arc = tile_->begin(*root), *end = tile_->end(*root); arc != end; ++arc) {
          if (types_[arc->type].source != label) continue;  // The root has other labels too.
          if (std::exchange(previous, arc->type) != arc->type) take(arc->type - least, *root);
        }
      }
    };
    if (std::exchange(root_label_, label) != label) {
      root_starts_.assign(walk_.tiles.alphabet.type_starts[label + 1] - least + 2, 0);
      for_each_type([&](u32 rank, u32) { ++root_starts_[rank + 2]; });
      std::partial_sum(root_starts_.begin(), root_starts_.end(), root_starts_.begin());
      u32* roots = roots_.at_least(root_starts_.back());
      for_each_type([&](u32 rank, u32 root) { roots[root_starts_[rank + 1]++] = root; });
    }
    return {roots_.data() + root_starts_[type - least],
            roots_.data() + root_starts_[type - least + 1]};
  }

  Word neighbours(u32 vertex, u32 type) const {
    Word found = 0;
    Arcs arcs = tile_->view()[vertex];
    if (arcs.size() > kFewTypes) arcs = arcs.of_type(type);
    for (Arc arc : arcs) found |= arc.type == type ? bit(arc.target) : 0;
    return found;
  }

  void join(u32 node, const Rows& parent, Notes& notes) {
    size_t room = std::min<size_t>(walk_.chunk_rows(), size_t{parent.size} * kWidth + 1);
    size_t most = room + 8 * kWidth + kRowSlack;  // eight rows are listed at once
    NewRows found{notes.rows.at_least(most), notes.vertices.at_least(most), 0};
    auto flush = [&](size_t count) {
      make_rows(node, parent, {found.rows, found.vertices, count});
    };
    Chunks chunks(walk_, node, parent, found.rows, found.vertices, room, flush);
    const u32* slots = parent.anchor();
    for (size_t row = 0; row < parent.size;) {
      size_t next_look = chunks.next_look(found.count);
      row = Loops::list(parent, notes.ways.data(), notes.hits.data(), row, next_look, found);
      if (found.count < next_look) break;
      u32 latest = slots[found.rows[found.count - 1]];
      bool searched;
      found.count = chunks.look(found.count, searched);
      while (searched && row < parent.size && (slots[row] ^ latest) < kWidth) ++row;
    }
    if (found.count) flush(found.count);
  }

  void make_rows(u32 node, const Rows& parent, NewRows found) {
    Rows& child = walk_.rows_of(node);
    child.allocate(found.count, kWidth);
    Step step = walk_.step(node);
    u32 added = walk_.vertices_before(node);
    Loops::inherit(parent, found, added, child);
    if (step.to == added) {
      if (child.live.back() == added) std::copy_n(found.vertices, found.count, child.column(added));
      bool frees = tile_->leads_to_twins >> step.type % 64 & 1;
      Loops::use(found.vertices, frees ? tables_.table(Tile::kNextTwin) : nullptr, child);
    }
    adopt(child);
    walk_.visit(node, child);
  }

  Walk& walk_;
  const Type* types_;
  const Tile* tile_ = nullptr;
  u32 label_of_rows_ = kNone;  // if the rows at depth 0 are all of its roots
  u32 root_label_ = kNone;
  std::vector<u32> root_starts_;  // per type of that label
  Buffer<u32> roots_;
  Tables<Word> tables_;
  std::vector<Notes> notes_;  // per depth
};

template <class Word>
std::unique_ptr<Join> make_for_this_processor(Walk& walk) {
#ifdef OOFSG_X86
  if constexpr (sizeof(Word) <= sizeof(u64)) {
    if (has_wide_loops()) return std::make_unique<WithWideLoops<BitJoin<WideLoops<Word>>>>(walk);
  }
#endif
  return for_this_processor<BitJoin<RowLoops<Word>>>(walk);
}

}  // namespace

std::unique_ptr<Join> make_bit_join(Walk& walk, u32 width) {
  if (width == 32) return make_for_this_processor<u32>(walk);
  return width == 64 ? make_for_this_processor<u64>(walk) : make_for_this_processor<u128>(walk);
}

}  // namespace oofsg
