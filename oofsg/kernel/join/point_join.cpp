// A tuple of k points lies in 2 to the power of k(k - 1)/2 patterns. So this join does not go
// through the plan's nodes and list the instances of each. It goes through the tuples, a whole
// point a step, and keeps the nodes that each one fits. A tuple's distances are then measured only
// once, and there are no rows to store.
#include "join/point_join.h"

#include <utility>

#include "join/walk.h"
#include "pattern/geometric/geometric.h"
#include "pattern/geometric/near_copies.h"
#include "shard/points/window_counts.h"

namespace oofsg {
namespace {

// The plan's steps, by the node that they leave and then by label and window. After the plan's own
// nodes comes one for each label of a first point.
class StepIndex {
 public:
  struct Link {
    u64 key;
    u32 child;
    u32 window() const { return key & ((1 << Windows::kBits) - 1); }
  };
  struct Entry {
    u32 first_link = 0, end_link = 0;
    u32 wildcard = kNone;
    bool has_probes = false;
    bool goes_on() const { return first_link != end_link || wildcard != kNone; }
  };

  StepIndex(const Plan& plan, const WindowTypes& types) : nodes_(plan.size()) {
    auto type_of = [&](u32 node) { return plan.alphabet.types[plan.tree.nodes[node].step.type]; };
    for (u32 node = 0; node < nodes_; node = plan.tree.end[node]) {
      first_labels_.push_back(type_of(node).source);
    }
    std::sort(first_labels_.begin(), first_labels_.end());
    first_labels_.erase(std::unique(first_labels_.begin(), first_labels_.end()),
                        first_labels_.end());
    entries.resize(nodes_ + first_labels_.size());
    windows.resize(nodes_);
    std::vector<std::pair<u32, Link>> found;  // each after its parent
    for (u32 node = 0; node < nodes_; ++node) {
      u32 parent = plan.tree.up[node], type = plan.tree.nodes[node].step.type;
      if (type == kAnyType) {
        if (plan.roles[node] == Role::kWildcard) entries[parent].wildcard = node;
        labels_may_fall |= plan.roles[node] == Role::kDeferred;
      } else if (plan.tree.vertices[node] == 0) {
        require(plan.tree.end[parent] - parent - 1 == plan.tree.nodes[parent].depth,
                "a pattern lacks a probe");
        entries[parent].has_probes = has_probes = true;
      } else if ((windows[node] = types.window(type)) != kNone) {
        labels_may_fall |= parent != kNone && type_of(node).target < type_of(parent).target;
        found.push_back({parent == kNone ? start_of(type_of(node).source) : parent,
                         {key_of(type_of(node).target, windows[node]), node}});
      }
    }
    std::sort(found.begin(), found.end(), [](const auto& a, const auto& b) {
      return std::pair(a.first, a.second.key) < std::pair(b.first, b.second.key);
    });
    for (auto [parent, link] : found) {
      if (entries[parent].end_link == 0) entries[parent].first_link = links.size();
      links.push_back(link);
      entries[parent].end_link = links.size();
    }
  }

  static u64 key_of(u32 label, u32 window) { return u64{label} << Windows::kBits | window; }

  u32 start_of(u32 label) const {
    auto found = std::lower_bound(first_labels_.begin(), first_labels_.end(), label);
    return nodes_ + (found - first_labels_.begin());
  }

  std::vector<Entry> entries;
  std::vector<Link> links;
  std::vector<u32> windows;  // per node
  bool has_probes = false;
  bool labels_may_fall = false;  // from one point of a code to the next

 private:
  u32 nodes_;
  std::vector<u32> first_labels_;
};

class PointJoin : public RowlessJoin {
 public:
  explicit PointJoin(Walk& walk)
      : walk_(walk),
        plan_(walk.plan),
        windows_(windows_of(plan_.alphabet)),
        types_(plan_.alphabet, windows_),
        index_(plan_, types_),
        last_graphs_(2 * size_t{plan_.size()}, kNone),
        fits_(plan_.depth + 2),
        near_(plan_.depth + 2),
        slots_(plan_.depth + 2),
        bins_(2 * plan_.depth + 2) {
    require(std::max<size_t>(plan_.size(), plan_.alphabet.type_starts.size()) <
                1 << WindowCounts::kNumberBits,
            "too many labels or candidates");
    can_split_ = std::count(plan_.roles.begin(), plan_.roles.end(), Role::kWildcard) > 1;
  }

  void load(const Tile& tile) override {
    tile_ = &tile;
    rewind();
  }

  void rewind() override { started_.assign(index_.entries.size() - plan_.size(), false); }

  // Takes all other nodes with the same first label too, so that they share their tuples.
  void start(u32 node) override {
    u32 label = plan_.alphabet.types[walk_.step(node).type].source, root = index_.start_of(label);
    if (started_[root - plan_.size()]) return;
    started_[root - plan_.size()] = true;
    fits_[0].assign(1, {root, kNone, 0});
    for (auto [first, last] = tile_->roots_of(label); first != last; ++first) {
      u32 graph = tile_->first_graph + tile_->graph_of[*first];
      if (graph != graph_ && found_.counters().size() > kFoundAtOnce) tell_discoveries();
      graph_ = graph;
      slots_[0] = *first;
      near_[1].clear();
      tile_->cloud.for_each_near(*first, least_after(label), windows_,
                                 [&](u32 slot, u32 bin) { near_[1].push_back({slot, bin, 0}); });
      place(1);
    }
    tell_discoveries();
  }

 private:
  // So many counters take 2 MB. They are handed on between two graphs, and one graph may add a few
  // times as many before the plan has to be split.
  static constexpr size_t kFoundAtOnce = 1 << 16, kMostFound = 4 * kFoundAtOnce - 2;

  // A node that the tuple fits. For the probes, one distance may miss its window by a bin.
  struct Fit {
    u32 node;
    u32 miss;  // kNone, or twice the step that missed, plus one if its window would have to go down
    u64 anchors;
  };
  // A point within the cutoff of all those of the tuple.
  struct Near {
    u32 slot;
    u32 bin;     // from the tuple's last point
    u32 before;  // its place in the list for the tuple without that point
  };

  u32 least_after(u32 label) const { return index_.labels_may_fall ? 0 : label; }

  // Tries each point that can follow those at the positions before this one.
  void place(u32 position) {
    walk_.check_stop();
    const std::vector<Point>& points = tile_->cloud.points;
    const std::vector<Near>& near = near_[position];
    u32 first_step = position * (position - 1) / 2;
    for (u32 at = 0; at < near.size(); ++at) {
      u32 slot = near[at].slot, twin = tile_->earlier_twin[slot], label = points[slot].label;
      if (twin != kNone && std::count(&slots_[0], &slots_[position], twin) == 0) continue;
      slots_[position] = slot;
      for (u32 from = position, entry = at; from > 0; entry = near_[from--][entry].before) {
        bins_[first_step + from - 1] = near_[from][entry].bin;
      }
      u32 step = first_step, end = first_step + position;
      while (step < end && take_step(step, label)) ++step;
      if (step < end) continue;

      std::vector<Near>& next = near_[position + 1];
      next.clear();
      for (u32 other = 0; other < near.size(); ++other) {
        const Point& point = points[near[other].slot];
        if (point.label < least_after(label) || other == at) continue;
        u32 bin = windows_.bin(points[slot], point);
        if (bin != kNone) next.push_back({near[other].slot, bin, other});
      }
      if (!next.empty()) place(position + 1);
    }
  }

  // Goes on from the nodes that the steps before this one fit. Tells whether any can go further.
  bool take_step(u32 step, u32 label) {
    u32 bin = bins_[step], lowest = Windows::first_with(bin);
    std::vector<Fit>& next = fits_[step + 1];
    next.clear();
    walk_.note_joined(plan_.size(), fits_[step].size());
    for (const Fit& fit : fits_[step]) {
      const StepIndex::Entry& entry = index_.entries[fit.node];
      if (entry.wildcard != kNone && fit.miss == kNone && walk_.is_walked(entry.wildcard)) {
        found_.see(entry.wildcard, label, bin, graph_);
        note_anchors(walk_.count_of(entry.wildcard), fit.anchors);
        if (found_.counters().size() >= kMostFound && can_split_) throw Overflow();
      }
      bool may_miss = index_.has_probes && fit.miss == kNone;
      u64 first = StepIndex::key_of(label, lowest - (may_miss && lowest > 0));
      u64 last = StepIndex::key_of(label, bin + may_miss);
      auto end = index_.links.begin() + entry.end_link;
      auto link = std::partition_point(index_.links.begin() + entry.first_link, end,
                                       [&](const auto& each) { return each.key < first; });
      for (; link != end && link->key <= last; ++link) {
        if (!walk_.is_walked(link->child)) continue;
        Fit child{link->child, fit.miss, fit.anchors};
        u32 window = link->window();
        if (window < lowest || window > bin) child.miss = 2 * step + (window > bin);
        if (WindowCounts::anchors(bin, window)) child.anchors |= anchor_bit(step);
        if (plan_.roles[child.node] == Role::kCanonical) count_with_probes(child, step);
        if (walk_.sink() && child.miss == kNone) report(child.node);
        if (index_.entries[child.node].goes_on()) next.push_back(child);
      }
    }
    return !next.empty();
  }

  // Each node has two counters, as a probe needs them.
  bool is_new_graph(u32 node, bool second = false) {
    return std::exchange(last_graphs_[2 * node + second], graph_) != graph_;
  }

  void count_with_probes(const Fit& fit, u32 last_step) {
    auto count_moved = [&](u32 step, bool down) {
      u32 probe = fit.node + 1 + step;
      if (!index_.entries[fit.node].has_probes || !walk_.is_walked(probe) ||
          !is_new_graph(probe, down))
        return;
      ++(down ? walk_.count_of(probe).whole : walk_.count_of(probe).graphs);
    };
    if (fit.miss != kNone) return count_moved(fit.miss / 2, fit.miss % 2);
    walk_.count_apart(fit.node, is_new_graph(fit.node), 1);
    note_anchors(walk_.count_of(fit.node), fit.anchors);
    for (u32 node = fit.node, step = last_step; node != kNone; node = plan_.tree.up[node], --step) {
      u32 window = index_.windows[node];
      if (bins_[step] > window || window > 0) count_moved(step, bins_[step] == window);
    }
  }

  void report(u32 node) {
    if (plan_.roles[node] != Role::kPattern) return;
    if (!is_new_graph(node) && !walk_.sink()->needs_every_row) return;
    Rows& rows = walk_.rows_of(node);
    rows.allocate(1, 0);
    for (u16 position : rows.live) *rows.column(position) = slots_[position];
    walk_.sink()->take(node, *tile_, rows);
  }

  void tell_discoveries() {
    for (const WindowCounts::Counter& counter : found_.counters()) {
      u32 wildcard = counter.from();
      Step step = walk_.step(wildcard);
      step.type = types_.type(label_at(plan_.tree.up[wildcard], step.from), counter.window(),
                              counter.label());
      if (step.type == kNone) continue;
      // One row with a guarantee says that the window is anchored. It adds no graph.
      u32 rows = std::min<u64>(counter.rows, kNone);
      walk_.discoverer.see_apart(step, counter.graphs, rows - counter.is_anchored);
      if (counter.is_anchored) walk_.discoverer.see(step, kNone, 1);
      walk_.discoverer.end_batch(wildcard);
    }
    found_.clear();
  }

  u32 label_at(u32 node, u32 position) const {
    while (walk_.step(node).from != position && walk_.step(node).to != position) {
      node = plan_.tree.up[node];
    }
    const Type& type = plan_.alphabet.types[walk_.step(node).type];
    return walk_.step(node).from == position ? type.source : type.target;
  }

  Walk& walk_;
  const Plan& plan_;
  const Windows& windows_;
  WindowTypes types_;
  StepIndex index_;
  bool can_split_;
  const Tile* tile_ = nullptr;
  std::vector<bool> started_;  // per first label
  u32 graph_ = kNone;
  std::vector<u32> last_graphs_;
  WindowCounts found_;  // what the wildcards have met
  // Of the tuple:
  std::vector<std::vector<Fit>> fits_;   // per number of steps
  std::vector<std::vector<Near>> near_;  // per position
  std::vector<u32> slots_;               // per position
  std::vector<u32> bins_;                // per step
};

}  // namespace

std::unique_ptr<Join> make_point_join(Walk& walk) { return std::make_unique<PointJoin>(walk); }

}  // namespace oofsg
