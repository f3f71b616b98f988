// `Counting` is the interface by which a kind of pattern says how it is counted in tiles. It
// supplies a join, which lists instances, and may supply a search, which takes over the graphs that
// have too many instances to list. The default methods describe a kind that has no search.
#pragma once

#include "join/join.h"
#include "join/thresholds.h"
#include "search/own_search.h"

namespace oofsg {

class Counting {
 public:
  virtual ~Counting() = default;
  // For the tiles of this width.
  virtual std::unique_ptr<Join> join(Walk& walk, u32 width) const = 0;

  virtual Searchable searchable() const { return Searchable::kNever; }
  virtual LeastRows search_from(const Plan&, u32 /*width*/) const { return {kNone, kNone}; }
  // Null if the search for connected subgraphs answers every question.
  virtual std::unique_ptr<OwnSearch> own_search(const Alphabet&, Pacer&,
                                                bool /*backtracks*/) const {
    return nullptr;
  }
  // Whether the occurrences in a forest of all the plan's patterns can be counted without a list.
  virtual bool counts_in_forests(const Plan&) const { return true; }
};

}  // namespace oofsg
