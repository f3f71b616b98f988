// The explorer's way with graphs whose instances do not fit in memory: it makes a guess in a
// sample, counts the guess in all graphs, and takes from those counts what they prove.
#include "subtrees/explorer.h"

namespace oofsg {

void Explorer::guess(GuessLimits limits) {
  require(passages_.size() == guide_.nodes.size() && !has_guessed_ && limits.least_kept > 0 &&
              limits.least_kept <= limits.least,
          "the roots have seen no sample");
  guess_limits_ = limits;
  sample_fullness_ = fullness();
  has_guessed_ = true;
  pass_crowding_down();
  for (u32 number = 0; number < roots_.size(); ++number) {
    Root root = std::exchange(roots_[number], {false, false});
    u32 node = findings_.level(0)[number].parent;
    if (passages_[node].is_crowded || !root.is_gathered || !root.rows || !may_guess_on()) continue;
    const Slots& slots = guide_.nodes[node].slots;
    start_at(node);
    guess_below(0, roots_[number].guessed = guess_.add(slots.layout(), 0), take_back(root), slots);
  }
  passages_.assign(passages_.size(), {});
  if (guess_.words_for_totals() > size_t(end_ - start_)) throw Overflow();
  guess_.start_totals(start_, limits_.depth);
  free_ = start_ += guess_.words_for_totals();
}

// The totals leave at least half of their space to the rows that are gathered.
bool Explorer::may_guess_on() const {
  return guess_.size() < limits_.most_patterns && stack_.rows_made < guess_limits_.most_rows &&
         guess_.words_for_totals() < size_t(end_ - start_) / 2;
}

void Explorer::guess_below(u32 depth, u32 node, RowRange rows, const Slots& slots) {
  pacer_.check();
  Frame& frame = frames_[depth];
  frame.picks.clear();
  if (depth + 1 < limits_.depth) {
    clear_counts(slots);
    stack_.count_graphs(rows, slots.size(), counts_);
    choose_steps(frame, slots, guess_limits_.least, guess_limits_.least_kept);
  }
  if (frame.picks.empty() || frame.kept.size() > kMostKeptSteps) return guess_.close(node);
  guess_.keep(node, frame.slots);
  stack_.keep(rows, slots.size(), frame.slots, frame.picks.size(), frame.lists);
  for (u32 at = 0; at < frame.picks.size() && may_guess_on(); ++at) {
    u32 pick = frame.picks[at], picks = stack_.pick(rows, frame.lists, pick, kNone);
    if (limits_.crowd.is_reached(picks, frame.counts[at].graphs)) continue;
    Slots own = slots.child(frame.kept, pick);
    RowRange made = stack_.extend(rows, picks, own.layout());
    if (made.size() == 0) continue;
    code_.push(frame.kept[pick]);
    guess_below(depth + 1, guess_.add(own.layout(), pick), made, own);
    code_.pop();
  }
  guess_.close(node);
}

// The more rows are counted together, the less each pays for the visit to a pattern.
void Explorer::gather_for_guess(Root& root, RowRange rows) {
  u32 exits = stack_.exits_in(rows);
  if (fits_the_stack(root.rows + rows.size(), root.exits + exits) && put_aside(root, rows)) {
    root.rows += rows.size();
    root.exits += exits;
  } else {
    guess_.count(root.guessed, rows);
  }
}

void Explorer::count_gathered() {
  for (Root& root : roots_) {
    if (root.pieces.empty()) continue;
    guess_.count(root.guessed, take_back(root));
    root.pieces.clear();
    root.rows = root.exits = 0;
  }
  free_ = start_;
}

// Like `search`, but the counts are there already. `slots` follow from the steps of the guess.
void Explorer::confirm(u32 depth, u32 index, u32 number, const Slots& slots) {
  pacer_.check();
  const Guess::Node& node = guess_[number];
  Findings::Pattern& pattern = findings_.level(depth)[index];
  pattern.weight = std::min<u64>(node.rows, kNone);
  clear_counts(slots);
  for (u32 slot = 0; slot < slots.size(); ++slot) {
    u32 graphs = guess_.totals_of(node)[slot];
    // A child that stays open is taken to have as many instances in a graph as its parent.
    u64 exits = u64{graphs} * pattern.weight / std::max(1u, pattern.support);
    counts_[slot] = {graphs, u32(std::min<u64>(exits, kNone))};
  }
  u32 first_child = findings_.level(depth + 1).size();
  add_children(depth, index, slots);
  Frame& frame = frames_[depth];
  if (frame.picks.empty()) return;

  u32 first_complete = compare_steps(frame, node, slots), child = number + 1;
  bool is_any_open = false;
  for (u32 at = 0; at < frame.picks.size(); ++at) {
    u32 pick = frame.picks[at], place = frame.places[pick];
    while (child < node.end && guess_[child].pick < place) child = guess_[child].end;
    if (pick < first_complete || child == node.end || guess_[child].pick != place ||
        guess_[child].is_lost) {
      is_any_open = true;
      continue;
    }
    code_.push(frame.kept[pick]);
    confirm(depth + 1, first_child + at, child, slots.child(frame.guessed, place));
    code_.pop();
  }
  if (is_any_open) leave_open(depth, first_child);
}

// A child inherits the steps from its own on. So its totals are complete only if the guess kept
// all of those. Returns the first place in `frame.kept` for which that holds.
u32 Explorer::compare_steps(Frame& frame, const Guess::Node& node, const Slots& slots) const {
  frame.guessed.clear();
  frame.places.clear();
  u32 first_complete = 0;
  auto compare = [&](u32 slot, Step step) {
    u32 place = frame.guessed.size(), own = frame.places.size();
    bool is_guessed = place < node.kept && guess_.kept_by(node)[place] == slot;
    if (is_guessed) frame.guessed.push_back(step);
    if (own == frame.slots.size() || frame.slots[own] != slot) return;
    frame.places.push_back(place);
    if (!is_guessed) first_complete = own + 1;
  };
  slots.for_each([](u32) { return true; }, compare);
  return first_complete;
}

}  // namespace oofsg
