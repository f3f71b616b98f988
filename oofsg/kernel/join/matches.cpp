#include "join/matches.h"

#include "base/natural.h"
#include "pattern/kind.h"
#include "search/occurrences/in_graph.h"
#include "tile/structure.h"

namespace oofsg {
namespace {

class MatchWriter : public Sink {
 public:
  MatchWriter(const Plan& plan, Detail detail, WalkLimits limits, FrameWriter write)
      : plan_(plan),
        detail_(detail),
        write_(std::move(write)),
        open_(plan.size()),
        pacer_(limits.stop),
        counter_(plan.alphabet) {
    counts_anywhere = detail == Detail::kOccurrences && limits.counts_by_search;
    if (!limits.backtracks) counter_.patience = -1;
    needs_every_row = needs_every_column = detail != Detail::kGraphs;
    counts_in_forests = detail == Detail::kOccurrences &&
                        kind_of(plan.alphabet).counting(plan).counts_in_forests(plan);
  }

  void take(u32 node, const Tile& tile, const Rows& rows) override {
    for (u32 row = 0; row < rows.size; ++row) {
      if (rows.is_whole && !rows.is_whole[row]) continue;
      u32 graph = tile.graphs[tile.graph(rows.anchor()[row])];
      if (detail_ == Detail::kEmbeddings) {
        start_record(node, graph);
        for (u16 position : rows.live) frame_.value(tile.origin[rows.column(position)[row]]);
        continue;
      }
      if (graph != open_[node].graph) close(node);
      open_[node].graph = graph;
      if (detail_ == Detail::kOccurrences) open_[node].embeddings.add(stands_for(tile, rows, row));
    }
  }

  void take_searched(u32 node, Search& search) override {
    if (!search.holds_whole()) return;
    if (counts_anywhere && put_off(node, search.tile(), search.graph())) return;
    u32 graph = search.tile().graphs[search.graph()];
    start_record(node, graph);
    if (detail_ == Detail::kOccurrences) write_count(node, graph, search.occurrences());
  }

  void take_count(u32 node, u32 graph, const Natural& occurrences) override {
    start_record(node, graph);
    write_count(node, graph, occurrences);
  }

  std::vector<HugeCount> finish() {
    count_waiting();
    for (u32 node = 0; node < plan_.size(); ++node) close(node);
    if (!frame_.data.empty()) write_(frame_.data);
    return std::move(huge_);
  }

 private:
  // The graph whose rows a node is receiving.
  struct Open {
    u32 graph = kNone;
    Natural embeddings;
    std::vector<u32> orbits;
    u32 in_counter = kNone;
  };

  // The patterns that a searched graph holds are counted together, as one census may serve them
  // all.
  struct Waiting {
    const Tile* tile = nullptr;
    u32 graph = kNone;  // in the tile
    bool is_left_to_search = false;
    std::vector<u32> nodes{};
  };

  bool put_off(u32 node, const Tile& tile, u32 graph) {
    if (&tile != waiting_.tile || graph != waiting_.graph) {
      count_waiting();
      auto [first, last] = tile.slots_of(graph);
      waiting_ = {&tile, graph, counts_in_forests && is_forest(tile, first, last)};
    }
    if (!waiting_.is_left_to_search) waiting_.nodes.push_back(node);
    return !waiting_.is_left_to_search;
  }

  void count_waiting() {
    if (waiting_.nodes.empty()) return;
    std::vector<u32> patterns;
    Code code;
    for (u32 node : waiting_.nodes) {
      if (open_[node].in_counter == kNone) {
        plan_.tree.spell(node, code);
        open_[node].in_counter = counter_.add(code);
      }
      patterns.push_back(open_[node].in_counter);
    }
    auto [first, last] = waiting_.tile->slots_of(waiting_.graph);
    auto counts = counter_.count(waiting_.tile->view(), first, last, pacer_, patterns);
    for (size_t at = 0; at < counts.size(); ++at)
      take_count(waiting_.nodes[at], waiting_.tile->graphs[waiting_.graph], counts[at].natural());
  }

  void start_record(u32 node, u32 graph) {
    if (frame_.data.size() >= kFrameBytes) {
      write_(frame_.data);
      frame_.data.clear();
    }
    frame_.value(plan_.indexes[node]);
    frame_.value(graph);
  }

  // An instance uses twins in their order, so each vertex stands for itself and its later twins.
  const Natural& stands_for(const Tile& tile, const Rows& rows, u32 row) {
    if (&tile != tile_) {
      tile_ = &tile;
      choices_.assign(tile.slots(), 1);
      for (u32 vertex = tile.slots(); vertex-- > 0;) {
        u32 twin = tile.earlier_twin[vertex];
        if (twin != kNone) choices_[twin] += choices_[vertex];
      }
    }
    product_.digits.assign(1, 1);
    for (u16 position : rows.live) {
      u32 choices = choices_[rows.column(position)[row]];
      if (choices > 1) product_.multiply(choices);
    }
    return product_;
  }

  std::vector<u32> orbits_of(u32 node) const {
    Code code;
    plan_.tree.spell(node, code);
    return kind_of(plan_.alphabet).coder(plan_.alphabet, Form::kDepthFirst)->symmetries(code);
  }

  void close(u32 node) {
    Open& open = open_[node];
    if (open.graph == kNone) return;
    start_record(node, open.graph);
    if (detail_ != Detail::kOccurrences) return;
    // Each occurrence has one embedding for each of the pattern's automorphisms.
    if (open.orbits.empty()) open.orbits = orbits_of(node);
    for (u32 orbit : open.orbits) open.embeddings.divide(orbit);
    write_count(node, open.graph, open.embeddings);
    open.embeddings.digits.clear();
  }

  void write_count(u32 node, u32 graph, Natural occurrences) {
    std::vector<u32>& digits = occurrences.digits;
    if (digits.size() < 2) digits.resize(2);
    u64 count = digits.size() > 2 ? ~u64{0} : u64{digits[1]} << 32 | digits[0];
    frame_.value(count);
    if (count == ~u64{0}) {
      std::string bytes(reinterpret_cast<const char*>(digits.data()), digits.size() * sizeof(u32));
      huge_.emplace_back(plan_.indexes[node], graph, std::move(bytes));
    }
  }

  const Plan& plan_;
  Detail detail_;
  FrameWriter write_;
  std::vector<Open> open_;  // per node
  Pacer pacer_;
  PatternCounter counter_;
  Waiting waiting_;
  Writer frame_;
  std::vector<HugeCount> huge_;
  const Tile* tile_ = nullptr;
  std::vector<u32> choices_;  // per slot of `tile_`
  Natural product_;
};

}  // namespace

std::vector<HugeCount> match(const Tiles& tiles, const Plan& plan, Detail detail, WalkLimits limits,
                             FrameWriter write) {
  require(detail != Detail::kEmbeddings || !tiles.options.twins,
          "embeddings need tiles without twins");
  MatchWriter writer(plan, detail, limits, std::move(write));
  Walk walk(tiles, plan, limits, &writer);
  walk.replay();
  walk.finish();
  return writer.finish();
}

}  // namespace oofsg
