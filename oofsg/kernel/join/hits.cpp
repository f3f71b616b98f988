#include "join/hits.h"

namespace oofsg {
namespace {

class HitMarker : public Sink {
 public:
  HitMarker(const Plan& plan, HitTable& table) : plan_(plan), table_(table) {}

  void take(u32 node, const Tile& tile, const Rows& rows) override {
    // Where a graph's rows end cannot be foreseen, so they are told apart without a branch.
    u32 *graphs = graphs_.at_least(rows.size + 1), found = 0, last = kNone;
    const u32* anchor = rows.anchor();
    if (tile.width && !rows.is_whole) {
      for (u32 row = 0, size = rows.size, shift = __builtin_ctz(tile.width); row < size; ++row) {
        u32 graph = graphs[found] = anchor[row] >> shift;
        found += graph != last;
        last = graph;
      }
    } else {
      for (u32 row = 0; row < rows.size; ++row) {
        graphs[found] = tile.graph(anchor[row]);
        found += !rows.is_whole || rows.is_whole[row];
      }
    }
    for (u32 at = 0; at < found; ++at) table_.set(plan_.indexes[node], tile.graphs[graphs[at]]);
  }

  void take_searched(u32 node, Search& search) override {
    if (search.holds_whole()) table_.set(plan_.indexes[node], search.tile().graphs[search.graph()]);
  }

 private:
  const Plan& plan_;
  HitTable& table_;
  Buffer<u32> graphs_;
};

struct TooManyHits {};

}  // namespace

HitTable::HitTable(u32 first, u32 last, u32 graphs)
    : first_(first), last_(last), graphs_(graphs), words_((size_t{graphs} + 63) / 64) {
  require(first <= last, "a range runs backwards");
  bits_.resize((last - first) * words_);
}

void HitTable::check(const Tiles& tiles, const Plan& plan) const {
  for (const Tile& tile : tiles.tiles) {
    for (u32 graph : tile.graphs) require(graph < graphs_, "the shard has more graphs than said");
  }
  for (u32 node = 0; node < plan.size(); ++node) {
    u32 index = plan.indexes[node];
    require(plan.roles[node] != Role::kPattern || (first_ <= index && index < last_),
            "a pattern lies outside its range");
  }
}

void HitTable::mark(const Tiles& tiles, const Plan& plan, WalkLimits limits) {
  check(tiles, plan);
  HitMarker marker(plan, *this);
  Walk walk(tiles, plan, limits, &marker);
  walk.replay();
  walk.finish();
}

bool HitTable::count(const Tiles& tiles, const Plan& plan, WalkLimits limits, size_t most) {
  check(tiles, plan);
  counted_.resize(last_ - first_);
  try {
    huge = match(tiles, plan, Detail::kOccurrences, limits, [&](std::string_view frame) {
      for (Reader in(frame); !in.done();) {
        if (most-- == 0) throw TooManyHits();
        u32 pattern = in.value<u32>(), graph = in.value<u32>();
        set(pattern, graph);
        counted_[pattern - first_].graphs.push_back(graph);
        counted_[pattern - first_].counts.push_back(in.value<u64>());
      }
    });
  } catch (const TooManyHits&) {
    return false;
  }
  return true;
}

HitTable::Part HitTable::part(u32 first, size_t enough) const {
  require(first_ <= first && first < last_, "a pattern lies outside its range");
  Part part;
  std::vector<u64> by_graph(counted_.empty() ? 0 : graphs_);
  for (size_t row = first - first_; row < last_ - first_ && part.graphs.size() < enough; ++row) {
    for (size_t word = 0; word < words_; ++word) {
      for (u64 rest = bits_[row * words_ + word]; rest; rest &= rest - 1)
        part.graphs.push_back(64 * word + __builtin_ctzll(rest));
    }
    if (!counted_.empty()) {
      const auto& [graphs, counts] = counted_[row];
      for (size_t at = 0; at < graphs.size(); ++at) by_graph[graphs[at]] = counts[at];
      for (size_t at = part.starts.back(); at < part.graphs.size(); ++at)
        part.counts.push_back(by_graph[part.graphs[at]]);
    }
    part.starts.push_back(part.graphs.size());
  }
  return part;
}

}  // namespace oofsg
