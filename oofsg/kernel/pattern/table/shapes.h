// `Shapes` holds some patterns as plain labelled graphs, column by column, for the writers of
// results. Every pattern has at least one vertex, and its edges join its own vertices. Labels are
// numbered afresh, and only those that these patterns use get a number.
#pragma once

#include <tuple>

#include "pattern/patterns.h"

namespace oofsg {

struct Shapes {
  using NamedEdge = std::tuple<u32, u32, std::string_view>;

  // One pattern.
  Shapes(const std::vector<std::string_view>& labels, const std::vector<NamedEdge>& edges);

  // The patterns from `first` on that `mask` includes, until their codes and lists of labels and
  // edges have about `enough` letters.
  Shapes(const Patterns& patterns, u32 first, Mask mask, size_t enough);

  size_t size() const { return vertex_starts.size() - 1; }

  std::vector<u32> vertex_starts{0}, edge_starts{0};  // per pattern, and one past the last
  std::vector<u32> vertex_labels;                     // per vertex
  std::vector<u32> sources, targets, edge_labels;     // per edge; ends are positions
  Dictionary vertex_names, edge_names;                // what the labels' numbers stand for
  u32 covered = 0;                                    // the first index of the block left out
};

}  // namespace oofsg
