// The join for small graphs. Each vertex has a bit set of neighbours for each of its commonest
// types, so the ways to extend an instance are `neighbours & ~blocked`.
#include <utility>

#include "scan.h"

namespace oofsg {
namespace {

inline u32 lowest(u32 bits) { return __builtin_ctz(bits); }
inline u32 lowest(u64 bits) { return __builtin_ctzll(bits); }
inline u32 lowest(u128 bits) {
  return u64(bits) ? lowest(u64(bits)) : 64 + lowest(u64(bits >> 64));
}

// One bit for each of `count` rows.
template <class Test>
void mark_rows(u32 count, u64* marks, Test test) {
  for (u32 first = 0; first < count; first += 64) {
    u64 word = 0;
    for (u32 row = std::min(count, first + 64); row-- > first;) word = 2 * word + test(row);
    *marks++ = word;
  }
}

template <class Word>
class BitJoin : public Join {
  static constexpr u32 kWidth = 8 * sizeof(Word);

 public:
  explicit BitJoin(Walk& walk)
      : walk_(walk), types_(walk.tiles.alphabet.types.data()), notes_(walk.plan.depth + 1) {}

  void load(const Tile& tile) override {
    tile_ = &tile;
    u32 slots = tile.slots(), lanes = 0;
    for (Arc arc : tile.arcs) lanes = std::max(lanes, types_[arc.type].lane + 1);
    lanes_ = std::min(lanes, kLanes);
    // The spare lane takes the types that have none.
    Word* tables = tables_.at_least((lanes_ + 1) * size_t{slots});
    std::fill_n(tables, (lanes_ + 1) * size_t{slots}, 0);
    waiting_.assign(tile.graphs.size(), 0);
    flips_.resize(slots);
    for (u32 vertex = 0; vertex < slots; ++vertex) {
      for (const Arc* arc = tile.begin(vertex); arc != tile.end(vertex); ++arc) {
        tables[std::min(types_[arc->type].lane, lanes_) * slots + vertex] |= bit(arc->target);
      }
      flips_[vertex] = bit(vertex);
      if (tile.earlier_twin[vertex] == kNone) continue;
      waiting_[vertex / kWidth] |= bit(vertex);
      flips_[tile.earlier_twin[vertex]] |= bit(vertex);
    }
    root_label_ = kNone;
  }

  void start(u32 node) override {
    u32 type = walk_.step(node).type, label = types_[type].source;
    Rows& roots = walk_.rows_at(0);
    if (label != root_label_) {
      root_label_ = label;
      auto [first, last] = tile_->roots_of(label);
      roots.live.assign(1, 0);
      roots.allocate(last - first, kWidth);
      for (u32 row = 0; row < roots.size; ++row) {
        u32 vertex = roots.column(0)[row] = first[row];
        roots.blocked<Word>()[row] = waiting_[vertex / kWidth] ^ flips_[vertex];
      }
      adopt(roots);
    }
    if (roots.size == 0) return;
    walk_.tiles.alphabet.is_vertex(type) ? walk_.visit(node, roots) : extend(node, roots);
  }

  void extend(u32 node, const Rows& parent) override {
    u32 type = walk_.step(node).type, lane = types_[type].lane;
    if (lane < lanes_) {
      const Word* table = tables_.data() + lane * tile_->slots();
      extend_by(node, parent, [table](u32 vertex) { return table[vertex]; });
    } else if (lane >= kLanes) {
      extend_by(node, parent, [&](u32 vertex) {
        Word neighbours = 0;
        for (const Arc* arc = tile_->begin(vertex); arc != tile_->end(vertex); ++arc) {
          neighbours |= arc->type == type ? bit(arc->target) : 0;
        }
        return neighbours;
      });
    }
  }

  void discover(u32 node, const Rows& parent) override {
    const Word* blocked = parent.blocked<Word>();
    Scan(walk_, parent, [=](u32 row, u32 vertex) {
      return !(blocked[row] & bit(vertex));
    }).run(node);
  }

  void adopt(Rows& rows) override {
    u32* anchor = rows.column(rows.live[0]);
    anchor[rows.size] = kNone;
    mark_rows(rows.size, rows.graph_ends.at_least(rows.size / 64 + 1),
              [=](u32 row) { return (anchor[row] ^ anchor[row + 1]) >= kWidth; });
  }

 private:
  // What a join at one depth keeps while the joins below it run.
  struct Notes {
    Buffer<u64> hits;
    Buffer<u32> rows, vertices;
  };

  static Word bit(u32 vertex) { return Word{1} << vertex % kWidth; }

  template <class Neighbours>
  void extend_by(u32 node, const Rows& parent, Neighbours neighbours) {
    Step step = walk_.step(node);
    Notes& notes = notes_[walk_.plan.tree.nodes[node].depth];
    u64* hits = notes.hits.at_least(parent.size / 64 + 1);
    const u32* from = parent.column(step.from);
    if (step.to == walk_.vertices_before(node)) {
      const Word* blocked = parent.blocked<Word>();
      auto open = [=](u32 row) { return neighbours(from[row]) & ~blocked[row]; };
      mark_rows(parent.size, hits, [=](u32 row) { return open(row) != 0; });
      u32 rows = count(node, parent, hits);
      if (rows && walk_.plan.joined[node]) join<true>(node, parent, notes, open);
    } else {
      const u32* to = parent.column(step.to);
      auto open = [=](u32 row) { return neighbours(from[row]) & bit(to[row]); };
      mark_rows(parent.size, hits, [=](u32 row) { return open(row) != 0; });
      u32 rows = count(node, parent, hits);
      if (rows && walk_.plan.joined[node]) join<false>(node, parent, notes, open);
    }
  }

  // Adding ones to a graph's rows carries any hit among them up to its last row.
  u32 count(u32 node, const Rows& parent, const u64* hits) {
    const u64* ends = parent.graph_ends.data();
    u32 graphs = 0, rows = 0, first = kNone, last = 0;
    u64 carry = 0;
    for (u32 word = 0; word * 64 < parent.size; ++word) {
      u128 sum = u128{hits[word] & ~ends[word]} + ~ends[word] + carry;
      carry = sum >> 64;
      graphs += __builtin_popcountll((u64(sum) | hits[word]) & ends[word]);
      rows += __builtin_popcountll(hits[word]);
      first = std::min(first, hits[word] ? word : kNone);
      last = hits[word] ? word : last;
    }
    if (rows == 0) return 0;
    first = first * 64 + lowest(hits[first]);
    last = last * 64 + 63 - __builtin_clzll(hits[last]);
    walk_.count(node, graphs, rows, parent.anchor()[first] / kWidth,
                parent.anchor()[last] / kWidth);
    return rows;
  }

  template <bool kAdds, class Open>
  void join(u32 node, const Rows& parent, Notes& notes, Open open) {
    size_t room = std::min<size_t>(walk_.chunk_rows(), size_t{parent.size} * kWidth);
    u32* rows = notes.rows.at_least(room + kWidth + kRowSlack);
    u32* vertices = notes.vertices.at_least(room + kWidth + kRowSlack);
    const u32* anchor = parent.anchor();
    u32 found = 0, done_graph = kNone;
    for (u32 word = 0; word * 64 < parent.size; ++word) {
      for (u64 rest = notes.hits.data()[word]; rest; rest &= rest - 1) {
        u32 row = word * 64 + lowest(rest), graph = anchor[row] / kWidth;
        if (graph == done_graph) continue;
        if constexpr (kAdds) {
          // Most rows have one or two ways on. Writing both spares a branch that cannot be
          // foreseen.
          Word ways = open(row), top = Word{1} << (kWidth - 1);
          rows[found] = rows[found + 1] = row;
          vertices[found] = graph * kWidth + lowest(ways);
          ways &= ways - 1;
          vertices[found + 1] = graph * kWidth + lowest(ways | top);
          found += 1 + (ways != 0);
          for (ways &= ways - 1; ways; ways &= ways - 1) {
            rows[found] = row;
            vertices[found++] = graph * kWidth + lowest(ways);
          }
        } else {
          rows[found++] = row;
        }
        if (found < room) continue;
        flush<kAdds>(node, parent, notes, std::exchange(found, 0));
        if (walk_.settled(node, graph)) done_graph = graph;
      }
    }
    if (found) flush<kAdds>(node, parent, notes, found);
  }

  template <bool kAdds>
  void flush(u32 node, const Rows& parent, const Notes& notes, u32 count) {
    Rows& child = walk_.rows_of(node);
    child.allocate(count, kWidth);
    const u32 *rows = notes.rows.data(), *vertices = notes.vertices.data();
    u32 added = walk_.vertices_before(node);
    for (u32 position : child.live) {
      u32* out = child.column(position);
      if (position == added) {
        std::copy_n(vertices, count, out);
        continue;
      }
      const u32* in = parent.column(position);
      for (u32 row = 0; row < count; ++row) out[row] = in[rows[row]];
    }
    const Word *in = parent.blocked<Word>(), *flips = flips_.data();
    Word* out = child.blocked<Word>();
    for (u32 row = 0; row < count; ++row)
      out[row] = in[rows[row]] ^ (kAdds ? flips[vertices[row]] : 0);
    adopt(child);
    walk_.visit(node, child);
  }

  Walk& walk_;
  const Type* types_;
  const Tile* tile_ = nullptr;
  u32 lanes_ = 0, root_label_ = kNone;
  Buffer<Word> tables_;        // per lane and slot: the neighbours
  std::vector<Word> waiting_;  // per graph: the vertices that have an earlier twin
  std::vector<Word> flips_;    // per slot: using a vertex blocks it, and frees its next twin
  std::vector<Notes> notes_;   // per depth
};

}  // namespace

std::unique_ptr<Join> make_bit_join(Walk& walk, u32 width) {
  if (width == 32) return std::make_unique<BitJoin<u32>>(walk);
  if (width == 64) return std::make_unique<BitJoin<u64>>(walk);
  return std::make_unique<BitJoin<u128>>(walk);
}

}  // namespace oofsg
