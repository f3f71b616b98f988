// An Explorer mines many levels in one task. It is given some patterns of one level, its roots, and
// finds each root's subtree: the frequent patterns whose codes begin with the root's. First it
// reads all graphs, a shard at a time, and gathers each root's instances. Then it searches each
// subtree depth-first. Where the search runs out of depth, time or memory, it leaves a pattern
// open, which means that the pattern's children are still unknown. If a root has too many instances
// to keep, its children are counted while the shards are read, and are left open. A root itself
// stays open only if its instances crowd in few graphs.
//
// Where the instances of many roots do not fit in memory, a sample passes by first, and gives a
// guess at the subtrees (`guess.h`). All graphs then pass by, and are counted a part at a time.
// A frequent pattern that the guess lacks is left open, so a bad sample costs only time.
#pragma once

#include "base/pacer.h"
#include "subtrees/exit_stack.h"
#include "subtrees/findings.h"
#include "subtrees/growing_code.h"
#include "subtrees/guess.h"

namespace oofsg {

struct SubtreeLimits {
  u64 threshold;
  u32 depth;          // levels below the roots
  u64 most_patterns;  // once it has found these, or the time is over, it goes no deeper
  double seconds;
  double first_share;  // of all graphs, that pass by first: 1, or that of the sample
  u64 most_instances;  // of a root that is searched below its children
  Crowd crowd;
};

// All of these refer to the sample.
struct GuessLimits {
  u64 least;       // the support from which a pattern is guessed
  u64 least_kept;  // and from which a step is handed on to the patterns below
  u64 most_rows;   // Once so many are made, the guess grows no further.
};

class Explorer {
 public:
  // No graph may have more than `most_vertices`.
  Explorer(const Alphabet& alphabet, Rules rules, SubtreeLimits limits, SubtreeSpace& space,
           u32 most_vertices, const StopFlag& stop);

  // These three are called in this order, the first two any number of times.
  void add_roots(const Patterns& patterns, u32 first, u32 last);
  // Graphs that do not `stay` until the end are copied as far as they are needed.
  void add_graphs(const FlatGraphs& graphs, bool stay);
  std::vector<Brood> finish();

  // Takes the graphs that were added so far for a sample. All graphs must be added after this.
  void guess(GuessLimits limits);

  // The share of its space that the roots needed. Above 1, some were only counted for lack of it.
  double fullness() const;
  u64 rows_made() const { return stack_.rows_made; }

 private:
  struct Root {
    bool is_light;            // whether its rows are few enough to be searched
    bool is_gathered;         // and they all found room
    u32 guessed = kNone;      // its node in the guess
    u64 rows = 0, exits = 0;  // With such a node, these are only the ones that are put aside.
    std::vector<const u32*> pieces{};  // of rows that were put aside
    std::vector<SlotCount> counts{};   // of the others
  };
  // What is known of a node of the guide.
  struct Passage {
    u64 rows = 0, graphs = 0;
    bool is_crowded = false;
  };
  // What a pattern keeps while its descendants are searched.
  struct Frame {
    std::vector<Step> kept;
    std::vector<u32> slots;  // theirs
    ExitLists lists;
    std::vector<u32> picks;         // per child: its place in `kept`
    std::vector<SlotCount> counts;  // per child
    std::vector<Step> guessed;      // the steps that the guess kept
    std::vector<u32> places;        // per step of `kept`: its place among those
  };

  void walk(u32 node, RowRange rows, u32 depth);
  void gather(const Guide::Node& node, RowRange rows);
  bool put_aside(Root& root, RowRange rows);
  bool fits_the_stack(u64 rows, u64 exits) const;
  RowRange take_back(const Root& root);
  void pass_crowding_down();
  void start_at(u32 node);
  void search_root(u32 number);
  void search(u32 depth, u32 index, RowRange rows, const Slots& slots);
  void clear_counts(const Slots& slots);
  u32 choose_steps(Frame& frame, const Slots& slots, u64 least, u64 least_kept);
  void add_children(u32 depth, u32 index, const Slots& slots);
  void leave_open(u32 depth, u32 first_child);
  // In damaged graphs, an arc may have the slot of any label's type.
  size_t counts_for(const Slots& slots) const { return 2 * slots.inherited() + most_types_; }
  u32 rows_at_once() const;
  bool may_go_on();

  // These are in `guessing.cpp`.
  bool may_guess_on() const;
  void guess_below(u32 depth, u32 node, RowRange rows, const Slots& slots);
  void gather_for_guess(Root& root, RowRange rows);
  void count_gathered();
  void confirm(u32 depth, u32 index, u32 node, const Slots& slots);
  u32 compare_steps(Frame& frame, const Guess::Node& node, const Slots& slots) const;

  const Alphabet& alphabet_;
  Rules rules_;
  SubtreeLimits limits_;
  u32 most_vertices_, most_types_;
  Pacer pacer_;
  ExitStack stack_;
  u32 *start_, *free_, *end_;  // the space beside the stack, for gathered rows and their graphs
  u64 rows_wanted_ = 0, rows_gathered_ = 0;

  Guide guide_;
  std::vector<Findings::Roots> ranges_;
  std::vector<Root> roots_;
  std::vector<Passage> passages_;
  u32 root_edges_ = 0, graphs_seen_ = 0;
  std::vector<const u32*> copies_;  // per graph of a shard that does not stay

  std::unique_ptr<Growth> growth_;
  GrowingCode code_;
  Findings findings_;
  std::vector<Frame> frames_;  // per depth
  std::vector<SlotCount> counts_;
  std::vector<Extension> extensions_;
  u64 patterns_ = 0;
  bool is_over_ = false;

  Guess guess_;
  GuessLimits guess_limits_{};
  bool has_guessed_ = false;
  double sample_fullness_ = 0;
};

}  // namespace oofsg
