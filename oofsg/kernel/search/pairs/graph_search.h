// Whether a pattern embeds anywhere in one graph, by the search by pairs from one start after
// another. Hubs are tried first, in every position, so that later starts need not pass through
// them. Where the answer takes long, it turns to a part of the pattern that seems to be absent too.
// That is quicker to refute, and settles every later question that has the same part.
#pragma once

#include <functional>
#include <map>

#include "search/pairs/absent_parts.h"
#include "search/pairs/pair_search.h"

namespace oofsg {

// Where such a search stands: so many starts have failed, and `path` is the place in the next.
struct GraphCursor {
  u32 failed = 0;
  std::vector<Decision> path;
};

class GraphSearch : PairGraph {
 public:
  // Unless it `waits`, it turns to parts at the first failure; the result is the same.
  GraphSearch(const Alphabet& alphabet, Pacer& pacer, bool waits)
      : search_(alphabet, *this, pacer), waits_(waits) {}

  // The graph has the vertices [first, last). What `arcs` gives need last only until its next call.
  void load(std::function<Arcs(u32)> arcs, u32 first, u32 last);

  // It goes on from the cursor, and keeps that up to date for when it throws Paused.
  bool holds(const PairQuestion& question, GraphCursor& cursor);
  // Whether it has a part that an earlier search found to be absent, or an odd cycle where the
  // graph has none.
  bool is_known_absent(const PairQuestion& question);
  // Of the embedding that was last found.
  const std::vector<u32>& images() const { return search_.images; }

 private:
  Arcs arcs(u32 vertex) override { return arcs_(vertex); }
  void keep_possible(u32 position, VertexWord* first, VertexWord* last) override;

  void load_question(const PairQuestion& question);
  std::optional<bool> attempt(GraphCursor& cursor, u64 work, bool may_pause);
  bool try_starts(GraphCursor& cursor);
  std::optional<PairQuestion> suspect_part(PairQuestion question, u64 glance);
  bool is_found_at_a_glance(u64 work);
  bool lacks_its_odd_cycle();
  void rule_out(u32 head, u32 vertex);
  u32 list_possible();
  const std::vector<u64>& with_arcs(u32 type, u32 least);
  u64* possible(u32 position) { return &possible_[search_.pattern.head_of[position] * words_]; }

  PairSearch search_;
  bool waits_;
  std::function<Arcs(u32)> arcs_;
  u32 first_ = 0, last_ = 0;
  std::vector<u32> hubs_;  // by falling degree
  AbsentParts absent_;
  std::optional<bool> is_bipartite_;  // once it is needed

  // Sets of the graph's vertices, as `words_` words from that of its first vertex on:
  size_t words_ = 0;
  std::vector<u64> possible_;                                  // per position
  std::map<std::pair<u32, u32>, std::vector<u64>> with_arcs_;  // by a type and a least number of it

  u32 alike_to_ = kNone;
  std::vector<u32> alike_;  // the heads that a symmetry exchanges with that one
  std::vector<u8> none_fixed_;
};

}  // namespace oofsg
