#include "subtrees/explorer.h"

namespace oofsg {
namespace {

// The ancestors of the roots get so many rows at a time, which stay in the second-level cache.
constexpr u32 kRowsOnTheWay = 2048;
// The stack has a third of the space, and a root may fill a third of the stack.
constexpr u32 kShares = 3;

}  // namespace

Explorer::Explorer(const Alphabet& alphabet, Rules rules, SubtreeLimits limits, SubtreeSpace& space,
                   u32 most_vertices, const StopFlag& stop)
    : alphabet_(alphabet),
      rules_(rules),
      limits_(limits),
      most_vertices_(std::clamp(most_vertices, 1u, FlatGraph::kMostVertices)),
      most_types_(most_types_of_a_label(alphabet)),
      pacer_(&stop),
      stack_(space.words.get(), space.size / kShares, most_vertices_),
      start_(space.words.get() + space.size / kShares),
      free_(start_),
      end_(space.words.get() + space.size - kExitSlack),
      guide_(alphabet),
      growth_(kind_of(alphabet).growth(alphabet, rules)),
      code_(alphabet),
      guess_(stack_, pacer_, limits.crowd) {
  require(rules.form == Form::kBreadthFirst && !rules.blanket && limits.threshold > 0 &&
              limits.depth > 0 && limits.depth <= kMaxEdges,
          "these rules allow no subtrees");
  if (most_types_ > kMostTypesOfALabel) throw Overflow();
  limits_.most_instances = std::min<u64>(limits.most_instances, stack_.most_rows() / kShares);
}

void Explorer::add_roots(const Patterns& patterns, u32 first, u32 last) {
  require(&patterns.alphabet == &alphabet_ && passages_.empty(), "these roots do not fit");
  patterns.check_range(first, last);
  ranges_.push_back({first, last});
  for (std::vector<Findings::Pattern>& found = findings_.level(0); first < last; ++first) {
    const Patterns::Entry& entry = patterns.entries[first];
    root_edges_ = patterns.tree.nodes[entry.node].depth;
    found.push_back({{0, 0, 0}, guide_.add(patterns, first), u32(entry.support), 0});
    bool is_light =
        limits_.depth > 1 && limits_.first_share * entry.weight <= limits_.most_instances;
    roots_.push_back({is_light, is_light});
  }
}

void Explorer::add_graphs(const FlatGraphs& graphs, bool stay) {
  require(&graphs.alphabet == &alphabet_ && graphs.most_vertices <= most_vertices_ &&
              graphs.size() < kNone - graphs_seen_,
          "these graphs do not fit");
  if (passages_.empty()) {
    guide_.finish();
    passages_.resize(guide_.nodes.size());
    frames_.resize(std::max(root_edges_, limits_.depth) + 1);
  }
  const u32* free_before = free_;
  copies_.assign(stay ? 0 : graphs.size(), nullptr);
  for (u32 top : guide_.tops) {
    u32 label = alphabet_.types[guide_.nodes[top].step.type].source;
    const u32* root = graphs.roots.data() + graphs.label_starts[label];
    const u32* end = graphs.roots.data() + graphs.label_starts[label + 1];
    while (root != end && !passages_[top].is_crowded) {
      RowRange rows = stack_.start(graphs, graphs_seen_, root, end, rows_at_once());
      passages_[top].is_crowded = rows.size() == 0;
      if (rows.size()) walk(top, rows, 0);
    }
  }
  graphs_seen_ += graphs.size();
  // The next shard may well need as much room as this one did.
  if (has_guessed_ && free_ - free_before >= end_ - free_) count_gathered();
}

u32 Explorer::rows_at_once() const {
  return std::min(kRowsOnTheWay, stack_.most_rows() / (4 * root_edges_) + 1);
}

void Explorer::walk(u32 number, RowRange rows, u32 depth) {
  const Guide::Node& node = guide_.nodes[number];
  if (node.root != kNone) return gather(node, rows);
  pacer_.check();
  ExitLists& lists = frames_[depth].lists;
  stack_.keep(rows, node.slots.size(), node.kept_slots, node.children.size(), lists);
  for (u32 child : node.children) {
    Passage& passage = passages_[child];
    for (u32 pick = guide_.nodes[child].pick; lists.next[pick] != kNone && !passage.is_crowded;) {
      u32 picks = stack_.pick(rows, lists, pick, rows_at_once());
      if (picks == 0) continue;
      RowRange made = stack_.extend(rows, picks, guide_.nodes[child].slots.layout());
      passage.rows += picks;
      passage.graphs += made.size() ? stack_.graphs_across(made) : 0;
      passage.is_crowded = made.size() == 0 ||
                           picks > 2 * rows_at_once() + limits_.crowd.instances ||
                           limits_.crowd.is_reached(passage.rows, passage.graphs);
      if (!passage.is_crowded) walk(child, made, depth + 1);
    }
  }
}

void Explorer::gather(const Guide::Node& node, RowRange rows) {
  Root& root = roots_[node.root];
  if (root.guessed != kNone) return gather_for_guess(root, rows);
  root.rows += rows.size();
  root.exits += stack_.exits_in(rows);
  root.is_light &= fits_the_stack(root.rows, root.exits);
  if (root.is_light) {
    rows_wanted_ += rows.size();
    root.is_gathered = root.is_gathered && put_aside(root, rows);
    rows_gathered_ += root.is_gathered ? rows.size() : 0;
  }
  if ((root.is_gathered &= root.is_light)) return;
  root.counts.resize(counts_for(node.slots));
  stack_.count(rows, root.counts);
}

bool Explorer::put_aside(Root& root, RowRange rows) {
  for (u32 row = rows.first; !copies_.empty() && row < rows.last; ++row) {
    FlatGraph& graph = stack_.graph_of(row);
    const u32*& copy = copies_[graph.index()];
    if (!copy) {
      if (graph.size() > end_ - free_) return false;
      copy = free_;
      free_ = std::copy_n(graph.words, graph.size(), free_);
    }
    graph.words = copy;
  }
  size_t words = stack_.words_for(rows);
  if (words > size_t(end_ - free_)) return false;
  stack_.put_aside(rows, free_);
  root.pieces.push_back(std::exchange(free_, free_ + words));
  return true;
}

bool Explorer::fits_the_stack(u64 rows, u64 exits) const {
  return rows <= limits_.most_instances && exits <= stack_.most_exits() / kShares;
}

RowRange Explorer::take_back(const Root& root) {
  RowRange rows{0, 0};
  for (const u32* piece : root.pieces) stack_.take_back(piece, rows);
  return rows;
}

double Explorer::fullness() const {
  if (has_guessed_) return sample_fullness_;
  return double(free_ - start_) / (end_ - start_) * (rows_wanted_ + 1) / (rows_gathered_ + 1);
}

std::vector<Brood> Explorer::finish() {
  require(passages_.size() == guide_.nodes.size(), "the roots have seen no graphs");
  pacer_.allow_pause_after(limits_.seconds);
  if (has_guessed_) count_gathered();
  pass_crowding_down();
  for (u32 number = 0; number < roots_.size(); ++number) search_root(number);
  return findings_.broods(guide_, ranges_, alphabet_);
}

void Explorer::pass_crowding_down() {
  for (u32 node = 0; node < passages_.size(); ++node) {
    u32 up = guide_.nodes[node].up;
    passages_[node].is_crowded |= up != kNone && passages_[up].is_crowded;
  }
}

void Explorer::start_at(u32 node) {
  Code code;
  guide_.spell(node, code);
  code_.assign(code);
}

void Explorer::search_root(u32 number) {
  pacer_.check();
  Root root = std::move(roots_[number]);
  Findings::Pattern& pattern = findings_.level(0)[number];
  if (passages_[pattern.parent].is_crowded || limits_.crowd.is_reached(root.rows, pattern.support))
    return;
  pattern.weight = std::min<u64>(root.rows, kNone);
  const Slots& slots = guide_.nodes[pattern.parent].slots;
  start_at(pattern.parent);
  if (root.guessed != kNone) return confirm(0, number, root.guessed, slots);
  RowRange rows = take_back(root);
  if (root.is_gathered && rows.size()) return search(0, number, rows, slots);
  counts_ = std::move(root.counts);
  counts_.resize(counts_for(slots));
  if (rows.size()) stack_.count(rows, counts_);
  u32 first_child = findings_.level(1).size();
  add_children(0, number, slots);
  leave_open(0, first_child);
}

bool Explorer::may_go_on() {
  is_over_ = is_over_ || patterns_ >= limits_.most_patterns || pacer_.is_due();
  return !is_over_;
}

void Explorer::clear_counts(const Slots& slots) {
  if (counts_.size() < counts_for(slots)) counts_.resize(counts_for(slots));
  std::fill_n(counts_.begin(), slots.size(), SlotCount{});
}

void Explorer::search(u32 depth, u32 index, RowRange rows, const Slots& slots) {
  clear_counts(slots);
  bool is_last = depth + 1 == limits_.depth || is_over_;
  is_last ? stack_.count(rows, counts_) : stack_.count_graphs(rows, slots.size(), counts_);
  u32 first_child = findings_.level(depth + 1).size();
  add_children(depth, index, slots);
  Frame& frame = frames_[depth];
  if (frame.picks.empty()) return;
  if (is_last || frame.kept.size() > kMostKeptSteps) return leave_open(depth, first_child);

  bool is_any_open = false;
  stack_.keep(rows, slots.size(), frame.slots, frame.picks.size(), frame.lists);
  for (u32 at = 0; at < frame.picks.size(); ++at) {
    u32 pick = frame.picks[at], picks = stack_.pick(rows, frame.lists, pick, kNone);
    Findings::Pattern& child = findings_.level(depth + 1)[first_child + at];
    child.weight = std::min(picks, stack_.most_rows());
    Slots own = slots.child(frame.kept, pick);
    bool is_searched = may_go_on() && !limits_.crowd.is_reached(picks, child.support);
    RowRange made = is_searched ? stack_.extend(rows, picks, own.layout()) : RowRange{0, 0};
    if (made.size() == 0) {
      is_any_open = true;
      continue;
    }
    code_.push(frame.kept[pick]);
    search(depth + 1, first_child + at, made, own);
    code_.pop();
  }
  if (is_any_open) leave_open(depth, first_child);
}

// From `counts_`, which are those of the pattern that `code_` spells. A step needs the support
// `least` to make a child, and `least_kept` to be inherited. Returns how many steps occur at all.
u32 Explorer::choose_steps(Frame& frame, const Slots& slots, u64 least, u64 least_kept) {
  using Verdict = GrowingCode::Verdict;
  frame.kept.clear();
  frame.slots.clear();
  frame.picks.clear();
  frame.counts.clear();
  extensions_.clear();
  u32 candidates = 0;
  bool is_started = false;
  auto is_frequent = [&](u32 slot) {
    candidates += counts_[slot].graphs > 0;
    return counts_[slot].graphs >= least_kept;
  };
  slots.for_each(is_frequent, [&](u32 slot, Step step) {
    if (!std::exchange(is_started, true)) growth_->start(code_.code());
    if (!growth_->explores(step)) return;
    Verdict verdict = Verdict::kNotYet;
    if (counts_[slot].graphs >= least)
      verdict = rules_.backtracks ? code_.test(step) : Verdict::kUnknown;
    // No child inherits a step that comes before its own.
    if (verdict == Verdict::kNever || (verdict == Verdict::kNotYet && extensions_.empty())) return;
    frame.kept.push_back(step);
    frame.slots.push_back(slot);
    if (verdict == Verdict::kNotYet) return;
    Role role = verdict == Verdict::kCanonical ? Role::kCanonical : Role::kUntested;
    extensions_.push_back({step, role, {counts_[slot].graphs, counts_[slot].exits}});
  });
  if (extensions_.empty()) return candidates;
  u32 pick = 0;
  for (const Extension& child : growth_->children(extensions_)) {
    while (!(frame.kept[pick] == child.step)) ++pick;
    frame.picks.push_back(pick);
    frame.counts.push_back(counts_[frame.slots[pick]]);
  }
  return candidates;
}

void Explorer::add_children(u32 depth, u32 index, const Slots& slots) {
  Frame& frame = frames_[depth];
  u32 candidates = choose_steps(frame, slots, limits_.threshold, limits_.threshold);
  findings_.level(depth)[index].candidates = candidates;
  std::vector<Findings::Pattern>& children = findings_.level(depth + 1);
  for (u32 at = 0; at < frame.picks.size(); ++at) {
    const SlotCount& count = frame.counts[at];
    children.push_back({frame.kept[frame.picks[at]], index, count.graphs, count.exits});
  }
  patterns_ += frame.picks.size();
}

// Whatever grows an open pattern needs the steps that were frequent after its parent.
void Explorer::leave_open(u32 depth, u32 first_child) {
  const Frame& frame = frames_[depth];
  if (frame.picks.empty()) return;
  std::vector<Step>& extensions = findings_.extensions;
  for (u32 at = 0; at < frame.picks.size(); ++at) {
    Findings::Pattern& child = findings_.level(depth + 1)[first_child + at];
    child.first_extension = extensions.size();
    child.end_extension = extensions.size() + frame.kept.size();
  }
  extensions.insert(extensions.end(), frame.kept.begin(), frame.kept.end());
}

}  // namespace oofsg
