// A quick search for closed patterns, for data in which no graph has two vertices with the same
// refined label (see LabelRefiner in tile/structure.h). A pattern is then just a connected set of
// edge types, and has one embedding in each graph that holds it. Its closure adds every edge that
// all those graphs share and that is connected to it. So adding one edge and taking the closure
// leads from one closed pattern straight to the next.
//
// Each closed pattern is reached once, as in Boley et al.'s listing of closed sets. An edge is
// barred once the branch that adds it is finished, and a closure that has a barred edge is dropped.
#pragma once

#include "base/pacer.h"
#include "base/union_find.h"
#include "pattern/closed/descent.h"

namespace oofsg {

// The graphs that have each type of edge.
class EdgeSets {
 public:
  static constexpr u32 kEndOfVertex = kNone, kEndOfGraph = kNone - 1;

  explicit EdgeSets(const Alphabet& run_alphabet);

  // An array with the types at each vertex, and the two marks above.
  void add(std::string_view listed);
  // After the last `add`: whether labels are unique, once they are split as a LabelRefiner does.
  bool finish();
  size_t bytes() const { return bytes_; }

  const Alphabet& alphabet;
  u32 graphs = 0;
  std::vector<std::vector<u32>> graphs_with;  // per type; only the smaller of an edge's two has any
  std::vector<u32> sources;                   // per type: its refined label, which is a type too

 private:
  UnionFind labels_;
  std::vector<u32> vertices_;  // a type of each, and kEndOfGraph after each graph
  size_t bytes_ = 0;
};

struct ClosedPattern {
  std::string key;
  u64 support;
  u64 best;  // the highest support with one more edge, or 0 if none is frequent
  bool reaches_a_limit;
};

class ClosureSearch {
 public:
  // It goes on from a `place` that an equal search gave. It throws Overflow if it needs more than
  // `most_bytes`, or meets a pattern of more than kMaxEdges.
  ClosureSearch(const EdgeSets& sets, Form form, u32 threshold, SizeLimits limits,
                size_t most_bytes, const std::vector<u32>& place);

  // The closed patterns that about so much more work finds.
  std::vector<ClosedPattern> more(u64 most_work, const Pacer& pacer);
  bool is_done() const { return frames_.empty() && next_root_ == roots_.size(); }
  std::vector<u32> place() const;

  // Work is counted in words of bit sets, which take a few nanoseconds each.
  u64 tried = 0, work = 0, work_past_limits = 0;

 private:
  struct Edge {
    u32 type, support;
    size_t graphs;  // its bits in `bits_`
  };
  // A closed pattern, whose edges and vertices are the first of `edges_` and `vertices_`.
  struct Frame {
    std::vector<u64> graphs;
    std::vector<Edge> blanket;  // its frequent part: barred edges first, then the rarest
    u32 support, edges, vertices;
    u32 first_free, next;  // in `blanket`
  };

  bool take_next();
  void start_root(u32 type);
  const std::vector<Edge>& edges_at(u32 label);
  bool close(const Frame& parent, Edge first);
  void reach(u32 label);
  void cut_back();
  ClosedPattern describe(const Frame& frame);

  const EdgeSets& sets_;
  Form form_;
  u32 threshold_;
  SizeLimits limits_;
  size_t most_bytes_;
  std::unique_ptr<Coder> coder_;
  std::vector<u32> roots_;                  // the frequent types, rarest first
  std::vector<std::vector<u32>> types_at_;  // per label: those with an end there
  std::vector<u8> barred_;                  // per type
  u32 next_root_ = 0;

  // Within a root, a set of graphs has a bit for each graph that holds the root.
  u32 root_ = kNone, words_ = 0;
  std::vector<u32> bit_of_;  // per graph, or kNone
  std::vector<u64> bits_;
  std::vector<std::vector<Edge>> edges_at_;  // per label, if it is in `listed_`
  std::vector<u32> listed_for_, listed_;     // per label the last root; and the labels of this one

  std::vector<Frame> frames_;
  std::vector<u32> edges_, vertices_;  // types and labels
  std::vector<u32> positions_;         // per label, or kNone
  std::vector<Edge> reached_;          // the edges at the vertices that a closure has added
};

}  // namespace oofsg
