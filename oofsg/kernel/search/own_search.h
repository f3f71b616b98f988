// OwnSearch is the interface by which a kind of pattern, such as cliques or induced patterns,
// supplies its own test of whether one graph holds a code. `Search` offers it each code first. A
// code that it declines goes to the ordinary search for connected subgraphs.
#pragma once

#include "search/finder.h"

namespace oofsg {

class OwnSearch {
 public:
  virtual ~OwnSearch() = default;
  // The graph is in the slots [first, last).
  virtual void load(const Tile& tile, u32 first, u32 last, bool is_forest) = 0;
  // Sets the code to ask about. False leaves it to the search for connected subgraphs.
  virtual bool accepts(const Code& code) = 0;
  // Whether the graph holds it as a beginning. `parent` is about the code without its last step.
  // With `as_whole`, a search that tells the two readings apart sets `found.is_whole` too.
  // It goes on from the cursor, and keeps that up to date for when it throws Paused.
  virtual bool holds(Found& parent, Found& found, bool as_whole, Cursor& cursor) = 0;
  // For a code that the graph holds as a beginning. The pacer must allow no pause.
  virtual bool holds_whole(const Code&, Found&) { return true; }
};

}  // namespace oofsg
