#include "search/finder.h"

#include <utility>

namespace oofsg {
namespace {

// At one root, these looks at an arc take about as long as the solver needs to set itself up. Most
// arcs of a hub are ruled out by a look, and trying one costs as much as several.
constexpr int kLooksBeforeSolving = 5000, kLooksInATry = 7;
constexpr u32 kMostWaitingRoots = 16;

}  // namespace

bool extend_witness(GraphView graph, const Found& parent, Step step, Found& found) {
  const std::vector<u32>& images = parent.witness;
  if (images.empty()) return false;
  Arcs arcs = graph[images[step.from]];
  if (step.to < images.size()) {
    return arcs.has({images[step.to], step.type}) && (found = parent, true);
  }
  for (Arc arc : arcs.of_type(step.type)) {
    if (std::find(images.begin(), images.end(), arc.target) != images.end()) continue;
    found = parent;
    found.witness.push_back(arc.target);
    return true;
  }
  return false;
}

bool Finder::holds(const Code& code, u32 branch, const u32* roots, u32 root_count, Cursor& cursor,
                   Found& found) {
  found.witness.clear();
  bool prepared = false;
  u32 next = cursor.root;
  while (next < root_count) {
    // The solver is dear, so the roots that need it wait while backtracking tries the next ones.
    u32 waiting[kMostWaitingRoots], count = 0;
    for (; next < root_count && count < kMostWaitingRoots; ++next) {
      if (!fit_.at_root(branch, roots[next])) continue;
      found.root = count ? waiting[0] : next;
      if (is_forest_) return true;
      if (!std::exchange(prepared, true)) prepare(code);
      bool is_begun = next == cursor.root && !cursor.path.empty();
      Outcome outcome =
          backtracks_ && !is_begun ? backtrack_at(roots[next], found.witness) : kGivenUp;
      if (outcome == kFound) return true;
      if (outcome == kGivenUp) waiting[count++] = next;
      if (count == 0) pause_if_due(cursor, next + 1);
    }
    for (u32 at = 0; at < count; ++at) {
      found.root = cursor.root = waiting[at];
      if (solves_at(roots[cursor.root], cursor, found.witness)) return true;
      pause_if_due(cursor, cursor.root + 1);
    }
  }
  return false;
}

// Every root before `next_root` is refuted.
void Finder::pause_if_due(Cursor& cursor, u32 next_root) {
  cursor.root = next_root;
  cursor.path.clear();
  if (pacer_.is_due()) throw Paused();
}

// Positions go in the order of the code, but leaves last, since any free neighbour suits them.
void Finder::prepare(const Code& code) {
  pattern_.load(code, alphabet_);
  branch_at_ = branches_.of(code);
  is_a_tree_ = pattern_.size() > code.size();
  order_.clear();
  for (bool leaves : {false, true}) {
    u32 count = 1;
    for (Step step : code) {
      if (step.to != count) continue;
      ++count;
      if ((pattern_[step.to].size() == 1) == leaves)
        order_.push_back({step.to, step.from, step.type});
    }
  }
  note_equal_siblings();
}

// Equal branches of one position can be swapped, so they need to be tried in only one order. In a
// pattern with cycles that is sure only of leaves.
void Finder::note_equal_siblings() {
  equal_before_.assign(pattern_.size(), kNone);
  for (auto later = order_.begin(); later != order_.end(); ++later) {
    for (auto earlier = order_.begin(); earlier != later; ++earlier) {
      if (earlier->from != later->from || earlier->type != later->type) continue;
      bool are_leaves = pattern_[earlier->position].size() + pattern_[later->position].size() == 2;
      if (are_leaves ||
          (is_a_tree_ && branch_at_[earlier->position] == branch_at_[later->position])) {
        equal_before_[later->position] = earlier->position;
      }
    }
  }
}

Finder::Outcome Finder::backtrack_at(u32 root, std::vector<u32>& images) {
  images.assign(pattern_.size(), kNone);
  images[0] = root;
  looks_left_ = kLooksBeforeSolving;
  return backtrack(0, images);
}

bool Finder::solves_at(u32 root, Cursor& cursor, std::vector<u32>& images) {
  images.resize(pattern_.size());
  GraphView graph = tile_->view();
  if (!solver_.embeds(pattern_, 0, graph, root, cursor.path)) return false;
  for (u32 position = 0; position < images.size(); ++position)
    images[position] = solver_.image(position);
  return true;
}

Finder::Outcome Finder::backtrack(size_t placed, std::vector<u32>& images) {
  if (placed == order_.size()) return kFound;
  auto [position, from, type] = order_[placed];
  u32 degree = pattern_[position].size();
  Arcs arcs = tile_->view()[images[from]].of_type(type);
  if (u32 equal = equal_before_[position]; equal != kNone) {
    arcs.first = arcs.first_where([&](Arc arc) { return arc.target > images[equal]; });
  }
  for (const Arc& arc : arcs) {
    if (--looks_left_ < 0) return kGivenUp;
    if (tile_->view()[arc.target].size() < degree) continue;
    if (!fit_.along(branch_at_[position], images[from], arc)) continue;
    looks_left_ -= kLooksInATry;
    if (!can_place(position, arc.target, images)) continue;
    images[position] = arc.target;
    if (Outcome outcome = backtrack(placed + 1, images); outcome != kRefuted) return outcome;
    images[position] = kNone;
  }
  return kRefuted;
}

// As in a join, twins are used in their order.
bool Finder::can_place(u32 position, u32 vertex, const std::vector<u32>& images) const {
  u32 twin = tile_->earlier_twin[vertex];
  bool waits = twin != kNone;
  for (u32 image : images) {
    if (image == vertex) return false;
    waits &= image != twin;
  }
  Arcs wanted = pattern_[position];
  if (waits || is_a_tree_ || wanted.size() == 1) return !waits;
  return std::all_of(wanted.begin(), wanted.end(), [&](Arc arc) {
    return images[arc.target] == kNone || tile_->view()[vertex].has({images[arc.target], arc.type});
  });
}

}  // namespace oofsg
