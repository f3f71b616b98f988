// Where one tree pattern lies in one graph: how many occurrences it has, and which embeddings.
// The slots at which each position's subtree fits are found first, from the leaves up. So a count
// lists nothing, and a listing meets no dead end.
#pragma once

#include <functional>

#include "base/natural.h"
#include "base/pacer.h"
#include "pattern/trees/trees.h"
#include "search/trees/antichain.h"
#include "tile/tiles.h"

namespace oofsg {

class Places {
 public:
  using Take = std::function<void(const std::vector<u32>&)>;  // the slot of each position

  Places(const Code& code, const Alphabet& alphabet, const Tile& tile, const Pacer& pacer);

  // Enters the graph that has the slots [first, last).
  void load(u32 first, u32 last);
  Natural occurrences();
  void embeddings(const Take& take);

 private:
  // Adjacent children that are interchangeable. In an ordered pattern each is alone.
  struct Group {
    u32 position, count;  // of the first of them
  };
  struct Position {
    u32 label, arrival;
    std::vector<Group> groups;  // of its children
    std::vector<u32> fits;      // sorted; if edges are edges, by their parents first
    std::vector<u32> lowest;    // for paths of any length, the fits that have none below them
    std::vector<Natural> ways;  // per fit: the occurrences of its subtree there
  };
  // A slot that the next child of a group can take.
  struct Choice {
    u32 slot, group;
    const Natural* ways;
  };

  Siblings below(const std::vector<u32>& slots, u32 top) const;
  // Whether the children of `position` after `placed` can follow those up to it, which have their
  // slots in `images_`. If `placed` is the position itself, none has.
  bool can_complete(u32 position, u32 placed);
  void place(u32 position, const Take& take);
  void release_ways(Position& position);
  void sum_ways_below(Position& position);
  Natural ways_at(const Position& position, u32 top);

  const Tile& tile_;
  const Forest& forest_;
  const Pacer& pacer_;
  Claim claim_;
  size_t held_ = 0, at_most_ = 0;  // bytes, for the graph that is loaded
  bool ordered_, embedded_;
  TreeOutline outline_;
  std::vector<Position> positions_;
  std::vector<u32> images_, scratch_;
  Antichain antichain_;
  std::vector<Choice> choices_;
  std::vector<Natural> by_subset_;
};

}  // namespace oofsg
