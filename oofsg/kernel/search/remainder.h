// A Remainder is what a paused walk has left to do in one shard: the searches that it has still to
// make, and how far the first of them has come. Together with the tally so far, it is all that a
// later walk needs to finish the count. A kind with no search uses the fields differently. There a
// task holds a tile's first graph and the node to go on from, and `type` is the size of the next
// portion (see join/portions.h).
//
// Stored form: the array `tasks`, then `node`, `type` and `root` (u32 each) and the array `path`.
#pragma once

#include "pattern/solver/solver.h"

namespace oofsg {

// A graph that holds the pattern of a plan's node, and is to be asked about all nodes below it.
struct SearchTask {
  u32 graph;  // by its place among those of all tiles
  u32 node;

  bool operator<(SearchTask other) const {
    return graph != other.graph ? graph < other.graph : node < other.node;
  }
};

// Within one question: all roots before `root` have failed, and `path` is the place at that one.
struct Cursor {
  u32 root = 0;
  std::vector<Decision> path;
};

struct Remainder {
  Remainder() = default;
  explicit Remainder(std::string_view data) {
    Reader in(data);
    tasks = in.array<SearchTask>();
    node = in.value<u32>();
    type = in.value<u32>();
    cursor.root = in.value<u32>();
    cursor.path = in.array<Decision>();
  }

  std::string save() const {
    Writer out;
    out.array(tasks);
    for (u32 number : {node, type, cursor.root}) out.value(number);
    out.array(cursor.path);
    return std::move(out.data);
  }

  std::vector<SearchTask> tasks;
  u32 node = 0, type = 0;  // the first task has counted the nodes, and a wildcard's types, before
  Cursor cursor;
};

}  // namespace oofsg
