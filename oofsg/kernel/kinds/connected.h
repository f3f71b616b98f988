// Connected subgraphs, not necessarily induced. Induced patterns and cliques start from this kind.
#pragma once

#include "join/counting.h"
#include "pattern/connected/connected.h"
#include "pattern/general/generality.h"
#include "pattern/outward/outward.h"
#include "search/cliques.h"
#include "search/tree_count.h"
#include "tile/as_pattern.h"

namespace oofsg {

class ConnectedCounting : public Counting {
 public:
  std::unique_ptr<Join> join(Walk& walk, u32 width) const override {
    return width ? make_bit_join(walk, width) : make_list_join(walk);
  }

  Searchable searchable() const override { return Searchable::kAlways; }

  // A join on bit sets extends an instance about ten times as fast as one on lists. A question
  // takes about a microsecond in a forest, and ten times that elsewhere.
  LeastRows search_from(const Plan&, u32 width) const override {
    return width ? LeastRows{256, 4096} : LeastRows{24, 512};
  }

  bool counts_in_forests(const Plan& plan) const override {
    constexpr u32 kAlwaysCountable = 16;  // edges
    return plan.depth <= kAlwaysCountable || all_patterns(plan, [&](const Code& code, u32) {
             return is_countable(code, plan.alphabet);
           });
  }

  // Whether `test` holds of each pattern of a plan, given its code and its number of vertices.
  template <class Test>
  static bool all_patterns(const Plan& plan, Test test) {
    Code code;
    for (u32 node = 0; node < plan.size(); ++node) {
      if (plan.roles[node] != Role::kPattern) continue;
      plan.tree.spell(node, code);
      if (!test(code, plan.tree.vertices[node])) return false;
    }
    return true;
  }
};

// For a plan whose nodes matter only as the beginnings of cliques.
class CliqueCounting : public ConnectedCounting {
 public:
  // A question about a clique is as cheap as one in a forest. Past triangles, a join would count
  // every near-clique, whether or not it can be completed.
  LeastRows search_from(const Plan& plan, u32 width) const override {
    u32 least = plan.depth > 3 ? 1 : ConnectedCounting::search_from(plan, width).in_a_forest;
    return {least, least};
  }

  std::unique_ptr<OwnSearch> own_search(const Alphabet& alphabet, Pacer& pacer,
                                        bool) const override {
    return std::make_unique<CliqueFinder>(alphabet, pacer);
  }

  // Whether the plan only asks where some cliques are, whatever kind of run found them.
  static bool matches_cliques(const Plan& plan) {
    return !has_candidates(plan) && all_patterns(plan, is_clique);
  }

  // Wildcards and deferred nodes count too.
  static bool has_candidates(const Plan& plan) {
    return std::any_of(plan.roles.begin(), plan.roles.end(),
                       [](Role role) { return role > Role::kPattern; });
  }

 private:
  static bool is_clique(const Code& code, size_t vertices) {
    if (vertices < 3 || 2 * code.size() != vertices * (vertices - 1)) return false;
    std::vector<std::pair<u16, u16>> pairs;
    for (Step step : code) {
      if (step.from == step.to) return false;
      pairs.emplace_back(std::minmax(step.from, step.to));
    }
    std::sort(pairs.begin(), pairs.end());
    return std::adjacent_find(pairs.begin(), pairs.end()) == pairs.end();
  }
};

class ConnectedKind : public Kind {
 public:
  ConnectedKind() : Kind(connected_grammar()) {}

  std::unique_ptr<Growth> growth(const Alphabet& alphabet, Rules rules) const override {
    if (rules.query) return outward_growth(alphabet, rules);
    return connected_growth(alphabet, rules, step_rule(alphabet, rules.form));
  }

  void lay_out(const Shard& shard, Mask mask, Tiles& tiles) const override {
    tile_graphs(shard, mask, ArcOrder::kByType, tiles);
  }

  Patterns pattern_in(const Tiles& tiles, Form form) const override {
    return arcs_as_pattern(tiles.tiles[0], tiles.alphabet, form);
  }

  const Counting& counting(const Plan& plan) const override {
    // The search for cliques takes each vertex to have one label.
    if (!plan.alphabet.generality && CliqueCounting::matches_cliques(plan)) return of_cliques_;
    return of_any_;
  }

 protected:
  virtual std::unique_ptr<StepRule> step_rule(const Alphabet& alphabet, Form) const {
    return alphabet.generality ? distinct_edges_rule(alphabet) : nullptr;
  }

  ConnectedCounting of_any_;
  CliqueCounting of_cliques_;
};

}  // namespace oofsg
