// Whether a vertex of a network is an image of one position of a pattern. It backtracks first.
// Where that takes long, it turns to the search by pairs for an induced pattern or a clique, and
// for any other to the solver, if what lies around the vertex is small enough to copy.
#pragma once

#include <utility>

#include "search/anchored.h"
#include "search/images/table.h"
#include "search/pairs/graph_search.h"

namespace oofsg {

template <class Graph>
class ImageSearch : PairGraph {
 public:
  ImageSearch(const Alphabet& alphabet, Graph& network, Pacer& pacer, bool backtracks)
      : pairs(alphabet, *this, pacer),
        network_(network),
        search_(alphabet, network, pacer),
        solver_(pacer),
        anywhere_(alphabet, pacer, backtracks),
        backtracks_(backtracks) {
    pairs.load_graph(0, network.whole.vertices, network.whole.arc_count);
  }

  // `pattern` is that of the code, and must outlast the searches.
  void load(const Code& code, const Adjacency& pattern, Conditions conditions) {
    pattern_ = &pattern;
    conditions_ = conditions;
    size_t size = pattern.size();
    bool is_dense = size > 3 && 2 * code.size() >= size * (size - 1);
    by_pairs_ = conditions.no_other_edges || conditions.all_joined || is_dense;
    if (!by_pairs_) return;
    pairs.load_pattern(code, conditions);
    question_.edges = code;
    question_.conditions = conditions;
  }
  bool goes_by_pairs() const { return by_pairs_; }

  // `table` holds at least the images of each position, under the position that `sets` gives.
  void prepare(u32 anchor, const ImageTable& table, const std::vector<u32>& sets) {
    anchor_ = anchor;
    table_ = &table;
    sets_ = &sets;
    search_.prepare(*pattern_, anchor, [&](u32 position, Arc) { return ~table.sizes[position]; });
    // The sets hold few vertices that lack arcs, so a test would not pay.
    search_.checks_types = false;
    if (conditions_.exempt_from == kNone) search_.order_equal_leaves();
  }

  // Where nothing is known of the images.
  void prepare(u32 anchor) {
    anchor_ = anchor;
    table_ = nullptr;
    search_.prepare(*pattern_, anchor, [](u32, Arc) { return 0; });
    search_.checks_types = true;
    if (conditions_.exempt_from == kNone) search_.order_equal_leaves();
  }

  // If this throws Paused, the same call with the same `path` goes on.
  bool find(u32 vertex, std::vector<Decision>& path) {
    auto first = [] { return true; };
    search_.keeps_order = true;
    found_by_pairs_ = false;
    Embedding outcome = Embedding::kGivenUp;
    // The embedding that backtracking finds is the one to show, where there is no table to fill.
    u64 tries = !by_pairs_ || !table_        ? kTriesBeforeSolving
                : conditions_.no_other_edges ? kTriesBeforePairs
                                             : kTriesForAClique;
    if (backtracks_ && path.empty() && !conditions_.all_joined)
      outcome = backtrack(vertex, tries, first);
    if (outcome == Embedding::kGivenUp)
      outcome = by_pairs_ ? solve_by_pairs(vertex, path) : solve(vertex, path);
    if (outcome == Embedding::kGivenUp) outcome = backtrack(vertex, kEndless, first);
    return outcome == Embedding::kFound;
  }
  // If so, `pairs` has further images at hand.
  bool was_found_by_pairs() const { return found_by_pairs_; }

  // Most induced candidates that a network lacks altogether have one of a few absent parts, and it
  // is wasteful to refute them again at every vertex.
  bool is_known_absent() {
    return has_asked_anywhere_ && may_ask_anywhere() && anywhere_.is_known_absent(question_);
  }
  // The sets of that search take a bit a vertex, and its answer is not saved if it pauses.
  bool may_ask_anywhere() const {
    constexpr u32 kMostVertices = 1 << 20;
    return conditions_.no_other_edges && network_.whole.vertices <= kMostVertices;
  }
  bool is_absent() {
    if (!std::exchange(has_asked_anywhere_, true))
      anywhere_.load([this](u32 vertex) { return arcs(vertex); }, 0, network_.whole.vertices);
    GraphCursor cursor;
    return !anywhere_.holds(question_, cursor);
  }

  // Calls `take` with each embedding in `images`, until it returns true.
  template <class Take>
  void list(u32 vertex, Take take) {
    search_.keeps_order = false;
    backtrack(vertex, kEndless, take);
  }

  // Of the embedding that was last found.
  const std::vector<u32>& images() const { return search_.images; }

  PairSearch pairs;

 private:
  // Around a hub the solver has much to copy, so backtracking is given long.
  static constexpr u64 kTriesBeforeSolving = 20'000, kEndless = ~u64{0};
  static constexpr u64 kMostCopied = 1 << 20;  // arcs that the solver may read: up to 20 MB

  // Among vertices with few arcs, backtracking is the quicker way to settle an induced pattern. For
  // a clique it only finds the easy ones.
  static constexpr u64 kTriesBeforePairs = 3000, kTriesForAClique = 200;
  static constexpr u64 kFewArcs = 8, kTriesForAnArc = 16;

  // Backtracking leaves loops to the sets, and those know nothing outside their range.
  bool is_possible(u32 position, u32 vertex) {
    if (!table_) return true;
    if (table_->covers(vertex)) return table_->has((*sets_)[position], vertex);
    return (*pattern_)[position].size() == 1 ||
           network_.has_types_of(vertex, (*pattern_)[position]);
  }

  template <class Take>
  Embedding backtrack(u32 vertex, u64 tries, Take take) {
    bool gave_up = false;
    auto suits = [&](u32 position) {
      if (!conditions_.no_other_edges) return true;
      // That test reads all arcs of the image, so a hub soon ends the backtracking.
      u64 arcs = network_.all(images()[position]).size();
      u64 cost = arcs > kFewArcs && tries <= kTriesBeforePairs ? kTriesForAnArc * arcs : 0;
      gave_up |= cost > tries;
      tries -= std::min(tries, cost);
      return !gave_up && !has_other_edge(position);
    };
    auto allowed = [&](u32 position, u32 image) { return is_possible(position, image); };
    Embedding outcome = search_.from(vertex, tries, allowed, suits, take);
    return gave_up ? Embedding::kGivenUp : outcome;
  }

  // Between the image of `position` and those that are placed, itself included.
  bool has_other_edge(u32 position) {
    u32 newest = images().size() - 1, placed = search_.depth_of(position);
    for (ArcRange range = network_.all(images()[position]); range.size(); ++range.first) {
      Arc arc = network_.arcs[range.first];
      for (u32 depth = 0; depth <= placed; ++depth) {
        u32 other = search_.position_at(depth);
        if (images()[other] != arc.target || (*pattern_)[position].has({other, arc.type})) continue;
        if (std::max(position, other) < newest) return true;
        const Alphabet& alphabet = pairs.pattern.alphabet;
        u32 type = position == newest || arc.type == alphabet.rare_type()
                       ? arc.type
                       : alphabet.types[arc.type].reverse;
        if (type < conditions_.least_other_type(std::min(position, other))) return true;
      }
    }
    return false;
  }

  Embedding solve_by_pairs(u32 vertex, std::vector<Decision>& path) {
    if (!pairs.embeds(anchor_, vertex, path)) return Embedding::kRefuted;
    search_.images = pairs.images;
    found_by_pairs_ = true;
    return Embedding::kFound;
  }

  Arcs arcs(u32 vertex) override {
    ArcRange range = network_.all(vertex);
    if constexpr (std::is_pointer_v<decltype(network_.arcs)>) {
      return {network_.arcs + range.first, network_.arcs + range.last};
    } else {
      for (copied_.clear(); range.size(); ++range.first)
        copied_.push_back(network_.arcs[range.first]);
      return {copied_.data(), copied_.data() + copied_.size()};
    }
  }

  void keep_possible(u32 position, VertexWord* first, VertexWord* last) override {
    for (; table_ && first != last; ++first) {
      u32 lowest = 64 * first->index;
      u64 uncovered = ~table_->covered_from(lowest);
      first->bits &= table_->word_from((*sets_)[position], lowest) | uncovered;
      for (u64 rest = first->bits & uncovered; rest; rest &= rest - 1) {
        if (!is_possible(position, lowest + __builtin_ctzll(rest))) first->bits ^= rest & -rest;
      }
    }
  }

  // The network as the solver reads it.
  struct Copies {
    struct TooMany {};
    Graph& network;
    std::vector<Arc>& arcs;
    u64 left = kMostCopied;

    Arcs operator[](u32 vertex) {
      ArcRange range = network.all(vertex);
      if (range.size() > left) throw TooMany();
      left -= range.size();
      for (arcs.clear(); range.size(); ++range.first) arcs.push_back(network.arcs[range.first]);
      return {arcs.data(), arcs.data() + arcs.size()};
    }
  };

  Embedding solve(u32 vertex, std::vector<Decision>& path) {
    Copies copies{network_, copied_};
    try {
      if (!solver_.embeds(*pattern_, anchor_, copies, vertex, path)) return Embedding::kRefuted;
    } catch (typename Copies::TooMany) {
      return Embedding::kGivenUp;
    }
    for (u32 position = 0; position < images().size(); ++position)
      search_.images[position] = solver_.image(position);
    return Embedding::kFound;
  }

  Graph& network_;
  AnchoredSearch<Graph> search_;
  Solver solver_;
  GraphSearch anywhere_;
  bool has_asked_anywhere_ = false;
  PairQuestion question_;
  bool backtracks_;
  const Adjacency* pattern_ = nullptr;
  Conditions conditions_;
  u32 anchor_ = 0;
  const ImageTable* table_ = nullptr;
  const std::vector<u32>* sets_ = nullptr;
  bool by_pairs_ = false, found_by_pairs_ = false;
  std::vector<Arc> copied_;
};

}  // namespace oofsg
