// Gathers patterns of several blocks and sizes, so that one walk can match them all: a smaller
// pattern is then met on the way to a larger one.
#pragma once

#include "pattern/patterns.h"

namespace oofsg {

class Merger {
 public:
  explicit Merger(const Alphabet& alphabet) : alphabet_(alphabet) {}

  void add(const Patterns& patterns, const std::vector<u32>& indexes);

  u32 size() const { return entries_.size(); }
  u32 nodes() const { return branches_.texts().size(); }

  // The patterns in the order in which they came. This block serves only for matching, and cannot
  // be stored: its entries differ in depth, and have no parents or extensions.
  Patterns finish() const;

 private:
  struct Branch {
    u32 parent;
    Step step;
  };

  const Alphabet& alphabet_;
  Dictionary branches_;  // numbers the nodes; a parent comes before its children
  std::vector<Patterns::Entry> entries_;
};

}  // namespace oofsg
