// A search finds only one embedding, but wildcards and pruning ask about all of them. `Reach` gives
// a bound instead: for each position of a pattern, a set of the graph's vertices that includes all
// to which an embedding maps it. Only twins of the root's vertices may be left out. From those sets
// it tells which steps a wildcard may meet, and which steps surely extend every instance.
#pragma once

#include "search/branch_fit.h"
#include "tile/tiles.h"

namespace oofsg {

class Reach {
 public:
  Reach(const Alphabet& alphabet, Branches& branches, BranchFit& fit)
      : alphabet_(alphabet), branches_(branches), fit_(fit) {}

  void load(const Tile& tile, u32 first, u32 last);
  void trace(const Code& code, const u32* roots, u32 root_count);

  // Sorted. Every type by which an embedding can be extended between these positions is among them.
  void list_types(Step wildcard, std::vector<u32>& types) const;
  // Guarantees under which the step extends every instance. It may miss some.
  u32 guarantees(Step step) const;

  struct Image {
    u32 vertex;
    u32 parent;  // the one vertex from which it was reached, or kNone if there are several
  };
  struct Images {
    const Image *first, *last;
    const Image* begin() const { return first; }
    const Image* end() const { return last; }
  };

  Images images(u32 position) const {
    return {images_.data() + starts_[position], images_.data() + starts_[position + 1]};
  }

 private:
  bool is_reached(u32 vertex) const {
    u32 last = last_listed_[vertex - first_];
    return last < images_.size() && images_[last].vertex == vertex;
  }

  const Alphabet& alphabet_;
  Branches& branches_;
  BranchFit& fit_;
  const Tile* tile_ = nullptr;
  u32 first_ = 0, last_ = 0;
  Adjacency pattern_;
  std::vector<Image> images_;     // position by position
  std::vector<u32> starts_;       // per position, and one past the last
  std::vector<u32> last_listed_;  // per vertex of the graph: an index in `images_`, perhaps stale
};

}  // namespace oofsg
