// Finds what grows from some patterns of one level, its roots, in all graphs at once.
// First the graphs pass by, a shard at a time, and each root gathers its instances. Then each
// root's subtree is searched depth-first. A pattern is left open, with its children unknown, where
// the search is out of depth, time or room. A root with too many instances is only counted as they
// pass, and so its children are open. A root stays open only if its instances crowd in few graphs.
#pragma once

#include "base/pacer.h"
#include "subtrees/exit_stack.h"
#include "subtrees/findings.h"
#include "subtrees/growing_code.h"

namespace oofsg {

struct SubtreeLimits {
  u64 threshold;
  u32 depth;          // levels below the roots
  u64 most_patterns;  // once it has found these, or the time is over, it goes no deeper
  double seconds;
  u64 most_instances;  // of a root that is searched below its children
  // A pattern is crowded if it has more instances than the first, and the second for each graph.
  u64 crowd, crowd_in_a_graph;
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

  // The share of its space that the roots needed. Above 1, some were only counted for lack of it.
  double fullness() const;
  u64 rows_made() const { return stack_.rows_made; }

 private:
  struct Root {
    bool is_light;     // whether its rows are few enough to be searched
    bool is_gathered;  // and they all found room
    u64 rows = 0, exits = 0;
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
    std::vector<u32> picks;  // per child: its place in `kept`
  };

  void walk(u32 node, RowRange rows, u32 depth);
  void gather(const Guide::Node& node, RowRange rows);
  bool put_aside(Root& root, RowRange rows);
  void search_root(u32 number);
  void search(u32 depth, u32 index, RowRange rows, const Slots& slots);
  void add_children(u32 depth, u32 index, const Slots& slots);
  void leave_open(u32 depth, u32 first_child);
  // In damaged graphs, an arc may have the slot of any label's type.
  size_t counts_for(const Slots& slots) const { return 2 * slots.inherited() + most_types_; }
  u32 rows_at_once() const;
  bool is_crowded(u64 rows, u64 graphs) const;
  bool may_go_on();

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
};

}  // namespace oofsg
