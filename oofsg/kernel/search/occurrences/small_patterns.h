// Patterns of a few vertices, as a census of vertex sets meets them. Most of those differ only in
// the order of their vertices. A cheap normal form merges nearly all such, so that few are left
// for a canonical code to tell apart.
#pragma once

#include <functional>

#include "base/texts.h"
#include "pattern/kind.h"

namespace oofsg {

constexpr u32 kMostInASet = 8;
// A set of more vertices has too many subsets of edges to go through.
constexpr u32 kMostInASetUnlessInduced = 5;

struct SmallPattern {
  struct Edge {
    u8 from, to;
    u32 link;  // as `from` sees it
  };

  std::vector<u32> labels;
  std::vector<Edge> edges;

  // False if the alphabet lacks one of its edges.
  bool to_graph(const Alphabet& alphabet, PatternGraph& graph) const;
};

// Numbers the normal forms. Equal forms are isomorphic, and a pattern has only a few.
class NormalForms {
 public:
  // If `is_rooted`, the first vertex stays the first.
  NormalForms(const Alphabet& alphabet, bool is_rooted)
      : turn_(alphabet.direction == Direction::kGiven), is_rooted_(is_rooted) {}

  u32 size() const { return forms_.texts().size(); }
  u32 add(const SmallPattern& pattern);
  void spell(u32 number, SmallPattern& pattern) const;
  void clear() { forms_ = Dictionary(); }

 private:
  u32 turn_;  // what turns a link round
  bool is_rooted_;
  Dictionary forms_;
  std::vector<u64> edges_;
  std::string key_;
};

// Which of the patterns on all vertices of a set are wanted.
struct Spanning {
  bool is_induced;
  u32 most_edges;
  Shape shape = Shape::kAny;

  // Calls `take` for each occurrence in the set, which must be connected.
  void for_each(const SmallPattern& set,
                const std::function<void(const SmallPattern&)>& take) const;
};

}  // namespace oofsg
