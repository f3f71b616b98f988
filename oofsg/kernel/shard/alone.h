// Prepares the first level of a run for induced patterns. A vertex or an edge is "alone" where it
// occurs as an induced subgraph, with no other edge or loop among its ends. `edges_alone` copies a
// shard with only such edges, and marks the copy's labels. The ordinary census can then count the
// copy, and the marks keep its keys apart from those of the original.
#pragma once

#include "shard/census.h"

namespace oofsg {

// Bytes that UTF-8 never holds. Each label starts with the first, and that of a vertex with a loop
// ends with the second.
constexpr char kAloneMark = '\xFD', kLoopedMark = '\xFC';

Shard edges_alone(const Shard& shard, Direction direction);

// Turns a key from the census of the marked shard into the ordinary key. A vertex with a loop gets
// a key that no ordinary vertex has.
std::string without_alone_marks(std::string_view key);

}  // namespace oofsg
