// The counts of a plan's candidates, in one shard or summed over many. A graph counts once for
// a candidate, so the tallies of different shards add up.
//
// Stored form: a mark (u64), the arrays `counts` and `discoveries`, and `instances` (u64).
#pragma once

#include "base/pacer.h"
#include "pattern/code.h"

namespace oofsg {

// Why an edge that extends an instance also extends every larger pattern's instance in the same
// way. An edge between two of the pattern's vertices gives both.
enum Guarantee {
  kBridge,     // no larger pattern can reach its far end by another way
  kUniqueEnd,  // no other vertex of its graph has the far end's refined label
  kGuarantees,
};
constexpr u32 kEveryGuarantee = (1 << kGuarantees) - 1;

struct Count {
  u64 graphs = 0;
  u64 rows = 0;  // instances of the parent that the step extends; for a wildcard, all of them
  // For blanket pruning: 1 if some instance has no edge for the step that gives this guarantee.
  u32 misses[kGuarantees] = {};
  u64 whole = 0;  // those of `graphs` that hold it whole, where its kind has two readings

  u32 not_missed() const { return !misses[kBridge] << kBridge | !misses[kUniqueEnd] << kUniqueEnd; }
  void miss_all_but(u32 guarantees) {
    for (int each = 0; each < kGuarantees; ++each) misses[each] |= !(guarantees >> each & 1);
  }
};

// For each guarantee, the instances that a step extends by an edge which gives it.
struct GuaranteedRows {
  u64 rows[kGuarantees] = {};

  void add(u32 guarantees, u64 more) {
    for (int each = 0; each < kGuarantees; ++each) rows[each] += (guarantees >> each & 1) * more;
  }
  void add(const GuaranteedRows& other) {
    for (int each = 0; each < kGuarantees; ++each) rows[each] += other.rows[each];
  }
};

// A step that a wildcard met.
struct Discovery {
  Step step;
  u32 node;
  u32 last_graph;  // while a shard is being counted
  u64 graphs = 0, rows = 0;
  GuaranteedRows guaranteed{};

  // Only the sum over all shards tells what it missed, since a shard that lacks it says nothing.
  Count against(Count wildcard) const {
    return {
        graphs, rows, {wildcard.rows != guaranteed.rows[0], wildcard.rows != guaranteed.rows[1]}};
  }

  bool operator<(const Discovery& other) const {
    return node != other.node ? node < other.node : step.bits() < other.step.bits();
  }
};

struct Tally {
  explicit Tally(size_t nodes) : counts(nodes) {}
  explicit Tally(std::string_view data);
  std::string save() const;

  void add(const Tally& other, size_t most_discoveries);

  std::vector<Count> counts;           // per node
  std::vector<Discovery> discoveries;  // sorted
  u64 instances = 0;                   // joined, those of ancestors included
};

// Gathers discoveries. Each step counts once a graph, as long as a node sees its graphs in turn.
class Discoverer {
 public:
  // Counts one type for one wildcard.
  struct TypeCount {
    u32 graphs = 0, last_graph = kNone;
    u64 rows = 0;
    GuaranteedRows guaranteed;
  };

  Discoverer(size_t nodes, size_t most) : most_(most), ranges_(nodes) {}

  // The quick way, for a wildcard whose types are [first, last): a counter for each, from `first`
  // on. Null if there is no room for them, and then `see` must serve.
  TypeCount* counters(u32 node, Step wildcard, u32 first, u32 last);

  void see(Step step, u32 graph, u32 guarantees, u32 rows = 1) {
    u32 index = sighting_slots_[slot_of(step)];
    Sighting& seen = index != kNone ? sightings_[index] : first_sighting(step, graph);
    seen.graphs += graph != seen.last_graph;
    seen.last_graph = graph;
    seen.rows += rows;
    if (guarantees) seen.guaranteed.add(guarantees, rows);
  }

  // For a step that this batch has not seen, in graphs that no other batch of its node has.
  void see_apart(Step step, u32 graphs, u32 rows) {
    Sighting& seen = first_sighting(step, 0);
    seen.graphs = graphs;
    seen.rows = rows;
  }

  // Either way, for a step that was found in a graph which is new to `node`.
  void add(u32 node, Step step, const Alphabet& alphabet, u32 graph, u32 guarantees, u32 rows);

  // Credits what was seen since the last call to `node`.
  void end_batch(u32 node);
  std::vector<Discovery> finish();

 private:
  // A batch has a table of its own, small enough to stay in the cache.
  struct Sighting {
    Step step;
    u32 slot;
    u32 first_graph, last_graph;
    u32 graphs;
    u64 rows;
    GuaranteedRows guaranteed;
  };

  size_t slot_of(Step step) const {
    size_t mask = sighting_slots_.size() - 1, slot = mix(step.bits()) >> 32 & mask;
    while (sighting_slots_[slot] != kNone && !(sightings_[sighting_slots_[slot]].step == step)) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  Sighting& first_sighting(Step step, u32 graph);
  u32& discovery_slot(u32 node, Step step);

  struct Range {
    Step first;  // the step of its first counter
    u32 start = 0, size = 0;
  };

  size_t most_;
  std::vector<Range> ranges_;  // per node
  std::vector<TypeCount> counters_;
  std::vector<Sighting> sightings_;
  std::vector<u32> sighting_slots_ = std::vector<u32>(1024, kNone);
  std::vector<Discovery> discoveries_;
  std::vector<u32> discovery_slots_ = std::vector<u32>(1024, kNone);
};

}  // namespace oofsg
