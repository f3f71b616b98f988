// Writes and reads a level's instances in one shard, so that the next level can extend them and
// need not find them again. They are the paper's (N)Edge. A block of instances is kept only if it
// is complete, and it can be read only with the tiles that it was written from.
//
// A block is a series of frames, and a frame a mark (u32) and a series of records. A record is a
// header, the live positions (u16), and the rows column by column. In a tile with bit sets those
// are the graphs (u16), the blocked sets, and a byte for each position; elsewhere a slot (u32) for
// each position. A record of no rows says that a graph is searched, and has that graph in place of
// the columns.
#pragma once

#include <functional>

#include "join/walk.h"

namespace oofsg {

using FrameWriter = std::function<void(std::string_view)>;

// Large enough that the call into Python for each is lost in the work, and small enough for the
// cache.
constexpr size_t kFrameBytes = 1 << 18;

class InstanceWriter : public Sink {
 public:
  // Writes nothing more once the block would pass `most_bytes`.
  InstanceWriter(const Tiles& tiles, const Plan& plan, FrameWriter write, u64 most_bytes);
  void take(u32 node, const Tile& tile, const Rows& rows) override;
  void take_searched(u32 node, Search& search) override;
  // Whether the block is whole.
  bool finish();

 private:
  char* grow(size_t bytes);
  void flush();

  const Tiles& tiles_;
  const Plan& plan_;
  FrameWriter write_;
  u64 room_;
  std::string frame_;
  size_t filled_ = 0;
};

// Continues a walk from the stored instances of its patterns' parents.
class InstanceReader {
 public:
  explicit InstanceReader(Walk& walk);
  void read(std::string_view frame);

 private:
  Walk& walk_;
  std::vector<u32> nodes_;  // by index in the block before
};

}  // namespace oofsg
