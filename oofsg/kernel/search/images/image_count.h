// Counts a plan's candidates by minimum image support, in one range of a network's vertices.
//
// The tally has a discovery for each candidate and position: its images in the range. These add up
// over the ranges, and `least_images` then gives the supports. Where one range is the whole network
// there is one discovery, the support itself, and none for a candidate that is rare. If the network
// has its guarantees too, the patterns get their forced steps: the only discoveries that have rows.
//
// In place of instances it stores each candidate's ImageTable, for its children to start from. A
// frame is a series of records: the index of the candidate's parent (u32), its step, and the table
// as a text. A table that is missing only costs time.
#pragma once

#include <functional>
#include <optional>

#include "base/pacer.h"
#include "pattern/plan.h"
#include "pattern/tally.h"
#include "search/images/table.h"
#include "tile/network.h"

namespace oofsg {

struct ImageWork {
  VertexRange range;
  u32 threshold;
  bool backtracks;
  std::optional<double> seconds;                // after which it pauses
  std::string_view remainder;                   // of a count that paused, or empty
  std::function<bool(std::string&)> read;       // the next frame of the patterns' tables, if any
  std::function<bool(std::string_view)> write;  // false once there is no more room
};

struct ImageCounts {
  Tally tally;
  u32 patterns_left;
  std::string remainder;
};

ImageCounts count_images(const Network& network, const Plan& plan, const ImageWork& work,
                         Pacer& pacer);

Tally least_images(const Tally& summed);

// For each position, its images in the range, in rising order.
std::vector<std::vector<u32>> list_images(const Network& network, const Code& code,
                                          VertexRange range, Pacer& pacer);

// Up to `most` embeddings, one after another, with position 0 in the range. At most `most_each`
// have the same image there. Of those at the range's first vertex, `skip` are left out.
std::vector<u32> list_embeddings(const Network& network, const Code& code, VertexRange range,
                                 u64 skip, u64 most, u64 most_each, Pacer& pacer);

}  // namespace oofsg
