#include "join/instances.h"

#include <algorithm>

namespace oofsg {
namespace {

struct Header {
  u32 tile, pattern, rows, columns;
};

// Frames of format version 1 start with a tile. They may split a graph's rows, and so are refused.
constexpr u32 kFrameMark = ~u32{1};
constexpr size_t kFramePrefix = 4;  // what the store adds to each frame
constexpr u32 kMostPatterns =
    1 << 26;  // far more than a block has; bounds what a damaged one claims

size_t cell_bytes(const Tile& tile) { return tile.width ? 1 : sizeof(u32); }
size_t shared_bytes(const Tile& tile) { return tile.width ? sizeof(u16) + tile.width / 8 : 0; }

template <class Narrow, class Convert>
char* put_column(char* __restrict out, const u32* __restrict in, u32 count, Convert convert) {
  for (size_t row = 0; row < count; ++row) {
    Narrow cell = convert(in[row]);
    std::memcpy(out + row * sizeof cell, &cell, sizeof cell);
  }
  return out + count * sizeof(Narrow);
}

void get_column(u32* __restrict out, const char* __restrict graphs, const char* __restrict cells,
                u32 count, const Tile& tile) {
  u32 largest = 0;
  if (tile.width) {
    u32 shift = __builtin_ctz(tile.width), mask = tile.width - 1;
    for (size_t row = 0; row < count; ++row) {
      u16 graph;
      std::memcpy(&graph, graphs + row * sizeof graph, sizeof graph);
      out[row] = u32{graph} << shift | (static_cast<u8>(cells[row]) & mask);
      largest |= tile.slots() - 1 - out[row];  // the sign bit marks a slot past the end
    }
    require(largest >> 31 == 0, "a stored instance lies outside its tile");
    return;
  }
  std::memcpy(out, cells, count * sizeof(u32));
  for (u32 row = 0; row < count; ++row) largest = std::max(largest, out[row]);
  require(largest < tile.slots(), "a stored instance lies outside its tile");
}

}  // namespace

InstanceWriter::InstanceWriter(const Tiles& tiles, const Plan& plan, FrameWriter write,
                               u64 most_bytes)
    : tiles_(tiles), plan_(plan), write_(std::move(write)), room_(most_bytes) {
  needs_every_row = true;
}

char* InstanceWriter::grow(size_t bytes) {
  if (filled_ + bytes > kFrameBytes) flush();
  size_t cost = bytes + (filled_ ? 0 : kFramePrefix + sizeof kFrameMark);
  needs_every_row = needs_every_row && cost <= room_;
  if (!needs_every_row) return nullptr;
  room_ -= cost;
  filled_ = std::max(filled_, sizeof kFrameMark) + bytes;
  if (frame_.size() < filled_) frame_.resize(filled_);
  std::memcpy(frame_.data(), &kFrameMark, sizeof kFrameMark);
  return frame_.data() + filled_ - bytes;
}

void InstanceWriter::take(u32 node, const Tile& tile, const Rows& rows) {
  size_t columns = rows.live.size();
  char* out = grow(sizeof(Header) + columns * sizeof(u16) +
                   rows.size * (shared_bytes(tile) + columns * cell_bytes(tile)));
  if (!out) return;
  auto put = [&](const void* data, size_t bytes) {
    out = std::copy_n(static_cast<const char*>(data), bytes, out);
  };
  Header header{u32(&tile - tiles_.tiles.data()), plan_.indexes[node], rows.size, u32(columns)};
  put(&header, sizeof header);
  put(rows.live.data(), columns * sizeof(u16));
  if (!tile.width) {
    for (u16 position : rows.live) put(rows.column(position), rows.size * sizeof(u32));
    return;
  }
  u32 shift = __builtin_ctz(tile.width);
  out = put_column<u16>(out, rows.anchor(), rows.size, [=](u32 slot) { return slot >> shift; });
  put(rows.blocked<char>(), rows.size * size_t{tile.width / 8});
  for (u16 position : rows.live) {
    out = put_column<u8>(out, rows.column(position), rows.size, [](u32 slot) { return slot; });
  }
}

void InstanceWriter::take_searched(u32 node, Search& search) {
  Header header{u32(&search.tile() - tiles_.tiles.data()), plan_.indexes[node], 0, search.graph()};
  if (char* out = grow(sizeof header)) std::memcpy(out, &header, sizeof header);
}

void InstanceWriter::flush() {
  if (filled_ && needs_every_row) write_({frame_.data(), filled_});
  filled_ = 0;
}

bool InstanceWriter::finish() {
  flush();
  return needs_every_row;
}

InstanceReader::InstanceReader(Walk& walk) : walk_(walk) {
  const Plan& plan = walk.plan;
  for (u32 node = 0; node < plan.size(); ++node) {
    if (plan.roles[node] != Role::kPattern) continue;
    u32 parent = plan.tree.up[node];
    require(parent != kNone && plan.indexes[parent] < kMostPatterns, "a pattern has no parent");
    if (nodes_.size() <= plan.indexes[parent]) nodes_.resize(plan.indexes[parent] + 1, kNone);
    nodes_[plan.indexes[parent]] = parent;
  }
}

void InstanceReader::read(std::string_view frame) {
  Reader in(frame);
  require(in.value<u32>() == kFrameMark, "instances of another format version");
  while (!in.done()) {
    auto header = in.value<Header>();
    require(header.tile < walk_.tiles.tiles.size(), "a record of instances is malformed");
    const Tile& tile = walk_.tiles.tiles[header.tile];
    u32 node = header.pattern < nodes_.size() ? nodes_[header.pattern] : kNone;
    if (header.rows == 0) {
      if (node == kNone) continue;
      walk_.open(header.tile, node);
      require(header.columns < tile.graphs.size() && walk_.thresholds.can_search(header.columns),
              "a record of instances is malformed");
      walk_.leave_to_search(node, header.columns);
      continue;
    }
    require(header.columns > 0, "a record of instances is malformed");
    Reader positions(in.take(header.columns, sizeof(u16)));
    const char* shared = tile.width ? in.take(header.rows, shared_bytes(tile)).data() : nullptr;
    size_t column_bytes = header.rows * cell_bytes(tile);
    const char* cells = in.take(header.columns, column_bytes).data();
    if (node == kNone || !walk_.takes_stored(header.tile, node)) continue;

    Rows& rows = walk_.open(header.tile, node);
    require(rows.live.size() <= header.columns, "stored instances lack a position");
    rows.allocate(header.rows, tile.width);
    for (u16 position : rows.live) {
      while (positions.value<u16>() != position) cells += column_bytes;
      get_column(rows.column(position), shared, cells, rows.size, tile);
      cells += column_bytes;
    }
    if (tile.width) {
      std::memcpy(rows.blocked<char>(), shared + rows.size * sizeof(u16),
                  rows.size * size_t{tile.width / 8});
    }
    walk_.resume(node);
  }
}

}  // namespace oofsg
