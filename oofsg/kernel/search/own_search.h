// A kind's own search of one graph. It is offered each question before the search for connected
// subgraphs is.
#pragma once

#include "search/remainder.h"
#include "tile/tiles.h"

namespace oofsg {

class OwnSearch {
 public:
  virtual ~OwnSearch() = default;
  // The graph is in the slots [first, last).
  virtual void load(const Tile& tile, u32 first, u32 last) = 0;
  // Sets the code to ask about. False leaves it to the search for connected subgraphs.
  virtual bool accepts(const Code& code) = 0;
  // It goes on from the cursor, and keeps that up to date for when it throws Paused.
  virtual bool holds(Cursor& cursor) = 0;
};

}  // namespace oofsg
