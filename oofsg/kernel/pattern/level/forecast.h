// A Forecast holds candidates of several levels, so that one pass over the shards can count them
// all ahead of need. They are guessed from a sample, or taken from an earlier run. A forecast only
// saves work and never changes a result, since any candidate that it lacks is counted as usual.
#pragma once

#include "pattern/plan.h"
#include "pattern/tally.h"

namespace oofsg {

// The union of the candidates of many plans, as one tree, with what is known of their counts.
class Forecast {
 public:
  explicit Forecast(const Alphabet& alphabet) : alphabet_(alphabet) {}

  // Takes in a guess: every node of the plan, with nothing counted yet.
  void add(const Plan& plan);
  // Takes in a plan's candidates with their counts, until it has `most_nodes`. The plan may be in
  // the alphabet of an earlier run. Then what has become rare is left out, and so is a wildcard
  // that could not meet a type which is frequent now.
  void learn(const Plan& plan, const Tally& tally, size_t most_nodes, size_t most_discoveries);
  u32 size() const { return nodes_.size(); }

  // A plan that counts all its candidates. Sets `counts` to their tally so far.
  Plan plan(Tally& counts) const;

  // Sets `known` to the tally of those candidates of `wanted` that it has, and returns `wanted`
  // with only the others left to count.
  Plan answer(const Plan& wanted, Tally& known) const;

 private:
  struct Branch {
    u32 parent;
    Step step;

    std::string_view text() const { return {reinterpret_cast<const char*>(this), sizeof *this}; }
  };

  struct Known {
    bool is_counted = false;  // or else it only leads to others
    u32 first = 0, last = 0;  // for a wildcard: its discoveries, sorted by step
    Count count;
  };

  u32 find(u32 parent, Step step) const { return branches_.find(Branch{parent, step}.text()); }
  u32 find_counted(u32 parent, Step step) const;
  u32 insert(u32 parent, Step step);
  void copy_discoveries(u32 number, u32 node, Tally& tally) const;

  const Alphabet& alphabet_;
  Dictionary branches_;
  std::vector<Known> nodes_;  // numbered as the branches are
  std::vector<Discovery> discoveries_;
};

}  // namespace oofsg
