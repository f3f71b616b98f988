#include "join/walk.h"

#include <algorithm>

namespace oofsg {
namespace {

// Searches wait until the joins are done, so that each graph is set up once. This many take 2 MB.
constexpr size_t kMostWaiting = 1 << 18;

// What the sink can do with a graph that is searched.
Searchable searchable(WalkLimits limits, const Sink* sink) {
  if (limits.skips || (sink && sink->counts_anywhere)) return Searchable::kAlways;
  return sink && sink->counts_in_forests ? Searchable::kForests : Searchable::kNever;
}

}  // namespace

Walk::Walk(const Tiles& shard_tiles, const Plan& shard_plan, WalkLimits limits, Sink* sink)
    : tiles(shard_tiles),
      plan(shard_plan),
      counting(kind_of(tiles.alphabet).counting(plan)),
      discoverer(plan.size(), limits.most_discoveries),
      thresholds(std::min(counting.searchable(), searchable(limits, sink)), limits.search_from),
      limits_(limits),
      sink_(sink),
      pacer_(limits.stop),
      tally_(plan.size()),
      last_graphs_(plan.size(), kNone),
      last_wholes_(plan.size(), kNone),
      frames_(plan.depth + 1) {
  require(&tiles.alphabet == &plan.alphabet, "tiles and plan belong to different runs");
  // A row takes its blocked set, the join's notes, and a column for every vertex at worst.
  size_t columns =
      plan.size() ? *std::max_element(plan.tree.vertices.begin(), plan.tree.vertices.end()) : 0;
  size_t row_bytes = frames_.size() * (40 + 3 * columns);
  // Past 65,536 rows the columns leave the cache, and a larger chunk gains nothing.
  chunk_rows_ = std::clamp<size_t>(limits.row_bytes / row_bytes, 1, 1 << 16);
}

void Walk::enter(const Tile& tile) {
  if (&tile == tile_) return;
  if (!tile_ || tile.width != tile_->width) {
    join_.reset();
    join_ = counting.join(*this, tile.width);
  }
  tile_ = &tile;
  join_->load(tile);
  LeastRows least = counting.search_from(plan, tile.width);
  if (sink_ && sink_->counts_anywhere) {
    // Unlike a question, a count shares no work with those of the patterns before it.
    constexpr u32 kRowsForACount = 1 << 14;
    least = {sink_->counts_in_forests ? least.in_a_forest : kRowsForACount, kRowsForACount};
  }
  thresholds.load(tile, least);
}

void Walk::allow_pause_after(double seconds) {
  seconds_ = seconds;
  if (counting.searchable() == Searchable::kNever) portions_.emplace(seconds, plan.size());
}

void Walk::replay() {
  if (portions_) return leave_portions(0, 0);
  for (const Tile& tile : tiles.tiles) {
    enter(tile);
    start_all();
  }
}

void Walk::start_all() {
  for (u32 node = 0; node < plan.size(); node = plan.tree.end[node]) {
    if (is_walked(node)) join_->start(node);
  }
}

// All from this node of this tile on. A task names a tile by its first graph.
void Walk::leave_portions(u32 tile, u32 node) {
  for (; tile < tiles.tiles.size(); ++tile, node = 0) {
    if (node < plan.size()) remainder_.tasks.push_back({tiles.tiles[tile].first_graph, node});
  }
}

void Walk::walk_portions() {
  std::vector<SearchTask>& tasks = remainder_.tasks;
  for (bool has_gained = read_tile_ != kNone;
       !tasks.empty() && !(has_gained && portions_->is_due()); has_gained = true) {
    auto tile = std::find_if(tiles.tiles.begin(), tiles.tiles.end(),
                             [&](const Tile& each) { return each.first_graph == tasks[0].graph; });
    require(tile != tiles.tiles.end() && tasks[0].node < plan.size(), "a count lost its place");
    enter(*tile);
    join_->rewind();
    first_node_ = tasks[0].node;
    tasks[0].node = end_node_ =
        first_node_ + std::min(portions_->size(), plan.size() - first_node_);
    portions_->time(end_node_ - first_node_, [&] { start_all(); });
    ++pacer_.steps;
    if (end_node_ == plan.size()) tasks.erase(tasks.begin());
  }
  remainder_.type = portions_->size();
}

// Once the time is up, only the nodes that have met some rows of the tile get the rest of them.
bool Walk::takes_stored(u32 tile, u32 node) {
  if (!portions_) return true;
  if (remainder_.tasks.empty() && read_tile_ != kNone && portions_->is_due())
    leave_portions(read_tile_, read_end_);
  if (!remainder_.tasks.empty()) return tile == read_tile_ && node < read_end_;
  require(read_tile_ == kNone || tile >= read_tile_, "stored instances are out of order");
  read_end_ = std::max(tile == read_tile_ ? read_end_ : 0, plan.tree.end[node]);
  read_tile_ = tile;
  return true;
}

Rows& Walk::open(u32 tile, u32 node) {
  require(tile < tiles.tiles.size(), "stored instances name a tile that does not exist");
  enter(tiles.tiles[tile]);
  return rows_of(node);
}

void Walk::resume(u32 node) {
  Rows& rows = frames_[plan.tree.nodes[node].depth];
  join_->adopt(rows);
  tally_.instances -= rows.size;  // read, not joined
  visit(node, rows);
}

void Walk::resume(Remainder remainder) {
  require(portions_ || counting.searchable() != Searchable::kNever,
          "this count cannot have paused");
  if (portions_) portions_->resume(remainder.type);
  remainder_ = std::move(remainder);
}

void Walk::visit(u32 node, const Rows& rows) {
  check_stop();
  note_joined(node, rows.size);
  if (!plan.is_candidate(node)) {
    last_graphs_[node] = tile_->first_graph + tile_->graph(rows.anchor()[rows.size - 1]);
  }
  if (sink_ && plan.roles[node] == Role::kPattern && node >= first_node_)
    sink_->take(node, *tile_, rows);
  for (u32 child = node + 1; child < plan.tree.end[node]; child = plan.tree.end[child]) {
    if (!is_walked(child)) continue;
    if (plan.roles[child] == Role::kWildcard) {
      tally_.counts[child].rows += rows.size;
      join_->discover(child, rows);
      discoverer.end_batch(child);
    } else {
      Count& count = tally_.counts[child];
      if (tiles.options.blanket && plan.is_candidate(child) && count.not_missed()) {
        count.miss_all_but(join_->extends_all(child, rows, count.not_missed()));
      }
      join_->extend(child, rows);
    }
  }
}

void Walk::leave_to_search(u32 node, u32 graph) {
  remainder_.tasks.push_back({tile_->first_graph + graph, node});
  if (remainder_.tasks.size() >= kMostWaiting) search();
}

void Walk::search() {
  if (remainder_.tasks.empty()) return;
  std::sort(remainder_.tasks.begin(), remainder_.tasks.end());
  Search search(tiles, plan, tally_, discoverer, pacer_, limits_.backtracks,
                counting.own_search(plan.alphabet, pacer_, limits_.backtracks));
  search.run(remainder_, [&](u32 node) {
    if (sink_) sink_->take_searched(node, search);
  });
}

bool Walk::settled(u32 node, u32 graph) const {
  if (!limits_.skips || (sink_ && sink_->needs_every_row)) return false;
  graph += tile_->first_graph;
  for (u32 below = node; below < plan.tree.end[node]; ++below) {
    if (last_graphs_[below] != graph && is_walked(below)) return false;
  }
  return true;
}

Rows& Walk::rows_of(u32 node) {
  Rows& rows = frames_[plan.tree.nodes[node].depth];
  if (all_columns()) {
    positions_between(0, plan.tree.vertices[node], rows.live);
  } else {
    join_->live_positions(node, rows.live);
  }
  return rows;
}

Tally Walk::finish() {
  if (portions_) walk_portions();
  frames_.clear();
  join_.reset();
  if (seconds_) pacer_.allow_pause_after(*seconds_);
  if (!portions_) search();
  tally_.discoveries = discoverer.finish();
  return std::move(tally_);
}

}  // namespace oofsg
