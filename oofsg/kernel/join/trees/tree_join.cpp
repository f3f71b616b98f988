// The join for rooted trees. A node has one row for each graph that holds it: the tier
// of its last vertex. One scan of the slots that are free below a vertex of the rightmost path
// serves all steps from there. Rows are never stored, as replaying them costs little more than
// reading them would.
#include "join/trees/forced_children.h"
#include "join/trees/rightmost.h"
#include "join/walk.h"
#include "search/trees/places.h"

namespace oofsg {
namespace {

class RootedJoin : public RowlessJoin {
 public:
  explicit RootedJoin(Walk& walk)
      : walk_(walk),
        plan_(walk.plan),
        alphabet_(walk.tiles.alphabet),
        paths_(alphabet_, walk.pacer()),
        claim_(walk.pacer()),
        forced_(alphabet_),
        frames_(plan_.depth + 1) {}

  void load(const Tile& tile) override {
    tile_ = &tile;
    paths_.load(tile.forest);
    targets_.assign(tile.forest.numbers.texts().size(), {});
    rewind();
    if (walk_.tiles.options.blanket) forced_.load(tile);
  }

  void rewind() override { started_ = 0; }

  // Takes the following nodes with the same root too, so that they share their scans.
  void start(u32 node) override {
    if (node < started_) return;
    u32 label = type_of(node).source;
    auto [first, last] = tile_->roots_of(label);
    Frame& frame = frames_[0];
    frame.children.clear();
    for (; node < plan_.size() && type_of(node).source == label; node = plan_.tree.end[node]) {
      if (!walk_.is_walked(node) || first == last) continue;
      if (!alphabet_.is_vertex(walk_.step(node).type)) {
        frame.children.push_back(node);
        continue;
      }
      RightmostPaths::Mark mark = paths_.mark();
      for (const u32* next = first; next != last; paths_.release(mark)) {
        next = open_roots(next, last, frame.rows);
        report(node, frame.rows);
      }
    }
    started_ = node;
    for (auto mark = paths_.mark(); first != last && !frame.children.empty();) {
      first = open_roots(first, last, frame.rows);
      scan(frame, frame.children.data(), frame.children.data() + frame.children.size(), label);
      paths_.release(mark);
    }
  }

 private:
  static constexpr size_t kBytesPerSlot = 28;  // as it is found, as a hit, and in a tier
  static constexpr size_t kHitsKept = 1024;    // room for so many stays with a frame

  // A slot that a step can add, below the vertex that has the tier `above`.
  struct Hit {
    u32 slot, above;
  };
  // What one depth of the plan keeps while the nodes below it are visited.
  struct Frame {
    std::vector<u32> rows;
    std::vector<u32> children;  // that are walked, from the deepest step to the highest
    std::vector<u32> hit_ends;  // per child of the scan
    std::vector<Hit> hits;
    std::vector<u32> labels;  // of the rightmost path
    std::vector<u8> repeats;  // along it
  };
  // What a scan does with the slots of one arrival, and what it has met of them.
  struct Target {
    u32 child = kNone;  // among those of the scan, if it needs its hits
    u32 slots = 0, graphs = 0, last_row = kNone;
  };

  const Type& type_of(u32 node) const { return alphabet_.types[walk_.step(node).type]; }
  u32 graph_of(u32 row) const { return tile_->graph_of[paths_.first_slot(row)]; }

  // Makes rows of as many graphs as memory allows, and returns where the next starts.
  const u32* open_roots(const u32* next, const u32* last, std::vector<u32>& rows) {
    rows.clear();
    u32& reached = slots_in_rows_ = 0;
    while (next != last && reached < walk_.chunk_rows()) {
      for (u32 graph = tile_->graph_of[*next], covered = 0;
           next != last && tile_->graph_of[*next] == graph; ++next) {
        bool outermost = *next >= covered;
        if (outermost) reached += (covered = tile_->forest.ends[*next]) - *next;
        if (outermost || !paths_.ancestors_serve()) paths_.add(*next);
      }
      rows.push_back(paths_.open_tier(kNone));
    }
    return next;
  }

  // The node's frame has its rows.
  void visit(u32 node) {
    walk_.check_stop();
    Frame& frame = frames_[plan_.tree.nodes[node].depth];
    walk_.note_joined(node, frame.rows.size());
    if (plan_.roles[node] == Role::kPattern) report(node, frame.rows);
    if (plan_.roles[node] == Role::kPattern && walk_.tiles.options.blanket)
      tell_forced_steps(node, frame.rows);
    std::vector<u32>& children = frame.children;
    children.clear();
    // Equal leaves on the way are added at once, or a wide star would cost its cube.
    u32 copies = 1;
    while (only_repeats(node + copies - 1) && only_repeats(node + copies)) ++copies;
    for (u32 child = node + copies; child < plan_.tree.end[node]; child = plan_.tree.end[child]) {
      if (walk_.is_walked(child)) children.push_back(child);
    }
    if (children.empty()) return;
    auto is_deeper = [&](u32 a, u32 b) { return walk_.step(a).from > walk_.step(b).from; };
    std::reverse(children.begin(), children.end());
    if (!std::is_sorted(children.begin(), children.end(), is_deeper)) {
      std::sort(children.begin(), children.end(), is_deeper);
    }
    describe_path(node, frame);
    u32 depth = walk_.step(node).to;
    for (const u32 *first = children.data(), *end = first + children.size(); first != end;) {
      for (; depth > walk_.step(*first).from; --depth) {
        claim_a_step();
        for (u32& row : frame.rows) row = paths_.close(row, frame.repeats[depth], copies);
      }
      const u32* last = std::upper_bound(first, end, *first, is_deeper);
      scan(frame, std::exchange(first, last), last, frame.labels[depth]);
    }
  }

  // Whether the node is there only for one child, which takes the same step again.
  bool only_repeats(u32 node) const {
    u32 end = plan_.tree.end[node];
    return plan_.roles[node] == Role::kAncestor && node + 1 < end &&
           plan_.tree.end[node + 1] == end && walk_.step(node + 1) == walk_.step(node);
  }

  void describe_path(u32 node, Frame& frame) {
    plan_.tree.spell(node, code_);
    outline_.read(code_, alphabet_);
    frame.labels.assign(1, alphabet_.types[code_[0].type].source);
    frame.repeats.assign(1, false);
    for (u32 depth = 1; depth < outline_.path.size(); ++depth) {
      frame.labels.push_back(alphabet_.types[code_[outline_.path[depth] - 1].type].target);
      frame.repeats.push_back(outline_.repeats(code_, outline_.path[depth]));
    }
  }

  // Takes the steps [first, last), which all leave the vertex whose tiers are the frame's rows.
  void scan(Frame& frame, const u32* first, const u32* last, u32 label) {
    u32 size = last - first, wildcard = kNone;
    claim_a_step();
    arrivals_.assign(size, kNone);
    for (u32 child = 0; child < size; ++child) {
      if (plan_.roles[first[child]] == Role::kWildcard) {
        wildcard = first[child];
        continue;
      }
      u32 arrival = arrivals_[child] = tile_->forest.arrival_of(type_of(first[child]));
      if (arrival != kNone && plan_.joined[first[child]]) targets_[arrival].child = child;
    }
    meet_free_slots(frame.rows);
    if (wildcard != kNone) tell_discoveries(wildcard, label);

    frame.hit_ends.assign(size, 0);
    for (u32 child = 0, hits = 0; child < size; ++child) {
      frame.hit_ends[child] = hits;
      if (arrivals_[child] == kNone) continue;
      Target& target = targets_[arrivals_[child]];
      if (target.slots) walk_.count_apart(first[child], target.graphs, target.slots);
      if (std::exchange(target.child, kNone) != kNone) hits += target.slots;
    }
    for (u32 arrival : met_) targets_[arrival] = {};
    frame.hits.resize(found_.size());
    hits_held_ += frame.hits.size();
    for (auto [child, hit] : found_) frame.hits[frame.hit_ends[child]++] = hit;
    for (u32 child = 0, start = 0; child < size; start = frame.hit_ends[child++]) {
      if (start == frame.hit_ends[child]) continue;
      RightmostPaths::Mark mark = paths_.mark();
      open_tiers(first[child], frame.hits.data() + start,
                 frame.hits.data() + frame.hit_ends[child]);
      if (frame.hit_ends[child] == frame.hits.size()) release_hits(frame);
      visit(first[child]);
      paths_.release(mark);
    }
  }

  // Otherwise a deep pattern would hold them at every depth, beside their copies in the tiers.
  void release_hits(Frame& frame) {
    hits_held_ -= frame.hits.size();
    frame.hits.clear();
    if (frame.hits.capacity() > kHitsKept) frame.hits.shrink_to_fit();
  }

  // A scan, or the end of a subtree, adds each slot of the rows' graphs at most once.
  void claim_a_step() {
    size_t step = kBytesPerSlot * slots_in_rows_;
    claim_.cover(paths_.bytes() + sizeof(Hit) * hits_held_, step, step * plan_.depth);
  }

  void meet_free_slots(const std::vector<u32>& rows) {
    met_.clear();
    found_.clear();
    const u32* arrivals = tile_->forest.arrivals.data();
    Target* targets = targets_.data();
    auto meet = [&](u32 row, u32 slot, u32 arrival) {
      Target& target = targets[arrival];
      if (target.slots++ == 0) met_.push_back(arrival);
      target.graphs += std::exchange(target.last_row, row) != row;
      if (target.child != kNone) found_.push_back({target.child, {slot, row}});
    };
    const NumberLists& sets = tile_->forest.arrival_sets;
    for (u32 row : rows) {
      if (sets.empty()) {
        paths_.for_each_free(row, [&](u32 slot) { meet(row, slot, arrivals[slot]); });
        continue;
      }
      paths_.for_each_free(row, [&](u32 slot) {
        for (u32 arrival : sets[arrivals[slot]]) meet(row, slot, arrival);
      });
    }
  }

  void tell_discoveries(u32 wildcard, u32 label) {
    Step step = walk_.step(wildcard);
    for (u32 number : met_) {
      Arrival arrival = tile_->forest.arrival(number);
      step.type = alphabet_.find(label, true, arrival.edge_label, arrival.label);
      if (step.type == kNone) continue;
      walk_.discoverer.see_apart(step, targets_[number].graphs, targets_[number].slots);
    }
    walk_.discoverer.end_batch(wildcard);
  }

  void tell_forced_steps(u32 node, const std::vector<u32>& rows) {
    constexpr u64 kWorkPerRow = 8;  // so much of that work takes as long as a row of the walk
    require(!is_embedded(alphabet_), "embedded trees have no forced steps");
    plan_.tree.spell(node, code_);
    forced_.start(code_);
    for (size_t at = 0; at < rows.size() && forced_.narrow(graph_of(rows[at]));) ++at;
    for (u64 bits : forced_.steps)
      walk_.discoverer.see_apart(Step(bits >> 48, u16(bits >> 32), u32(bits)), rows.size(), 0);
    walk_.discoverer.see_apart(kEveryGraph, rows.size(), 0);
    walk_.discoverer.end_batch(node);
    walk_.note_joined(node, std::exchange(forced_.work, 0) / kWorkPerRow);
  }

  void open_tiers(u32 node, const Hit* hit, const Hit* end) {
    std::vector<u32>& rows = frames_[plan_.tree.nodes[node].depth].rows;
    rows.clear();
    for (; hit != end; ++hit) {
      paths_.add(hit->slot);
      if (hit + 1 == end || hit[1].above != hit->above)
        rows.push_back(paths_.open_tier(hit->above));
    }
  }

  // Tells the sink, if there is one, as much as it wants about each row's graph.
  void report(u32 node, const std::vector<u32>& rows) {
    Sink* sink = walk_.sink();
    if (!sink) return;
    Rows& out = walk_.rows_of(node);
    if (!sink->needs_every_row) {
      out.allocate(rows.size(), 0);
      for (u32 at = 0; at < rows.size(); ++at) out.column(0)[at] = paths_.first_slot(rows[at]);
      return sink->take(node, *tile_, out);
    }
    plan_.tree.spell(node, code_);
    Places places(code_, alphabet_, *tile_, walk_.pacer());
    out.allocate(1, 0);
    for (u32 row : rows) {
      auto [first, last] = tile_->slots_of(graph_of(row));
      places.load(first, last);
      if (sink->counts_in_forests) {
        sink->take_count(node, tile_->graphs[graph_of(row)], places.occurrences());
        continue;
      }
      places.embeddings([&](const std::vector<u32>& slots) {
        for (u16 position : out.live) *out.column(position) = slots[position];
        sink->take(node, *tile_, out);
      });
    }
  }

  Walk& walk_;
  const Plan& plan_;
  const Alphabet& alphabet_;
  const Tile* tile_ = nullptr;
  u32 started_ = 0;  // the first node that `start` has not taken in this tile
  RightmostPaths paths_;
  Claim claim_;
  u32 slots_in_rows_ = 0;  // at and below the roots that are open
  size_t hits_held_ = 0;
  ForcedChildren forced_;
  std::vector<Frame> frames_;  // per depth of the plan
  Code code_;
  TreeOutline outline_;
  // Of the scan under way:
  std::vector<Target> targets_;  // per arrival
  std::vector<u32> arrivals_;    // per child
  std::vector<u32> met_;
  std::vector<std::pair<u32, Hit>> found_;  // with its child
};

}  // namespace

std::unique_ptr<Join> make_tree_join(Walk& walk) { return std::make_unique<RootedJoin>(walk); }

}  // namespace oofsg
