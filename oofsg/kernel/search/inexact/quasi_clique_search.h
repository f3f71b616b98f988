// Finds the quasi-cliques of a graph whose labels, in rising order, begin with some given ones. The
// tile must have one type of edge. Each size is searched by itself, as it fixes how many of the
// others a vertex may miss. A branch takes a candidate or rules it out, so each set is met once.
#pragma once

#include "search/inexact/labelled_tile.h"

namespace oofsg {

class QuasiCliqueSearch {
 public:
  // `least_degrees` has, for each size up to the largest, how many others each vertex must touch.
  // That must be half of them or more.
  QuasiCliqueSearch(const Alphabet& alphabet, const LabelledTile& tile,
                    const std::vector<u32>& least_degrees, const Pacer& pacer)
      : alphabet_(alphabet),
        tile_(tile),
        least_degrees_(least_degrees),
        pacer_(pacer),
        needed_(alphabet.vertex_labels.texts().size()),
        offered_(needed_.size()),
        is_known_(needed_.size()) {}

  // Call it whenever the tile has changed.
  void load();
  void start(const Code& code);

  // Whether the labels are those of a quasi-clique, or begin those of a larger one.
  bool finds_whole(u32 graph);
  bool finds_larger(u32 graph);
  // The labels that come next in larger quasi-cliques. Returns how many of the first complete one.
  u32 find_next_labels(u32 graph, std::vector<u32>& labels);
  // Each quasi-clique that has just these labels, as its vertices in no order.
  void list(u32 graph, const TakeImages& take);

 private:
  enum class Goal { kOne, kNextLabels, kAll };
  struct Member {
    u32 vertex;
    u32 misses;  // the chosen vertices that it does not touch
  };
  // Some candidates, of which each quasi-clique that is still to be found has so many.
  struct Demanded {
    enum { kAny, kWithLabel, kBeside, kUnknownLabel } sort;
    u32 key, size, needed;
  };

  u32 largest() const { return least_degrees_.size() - 1; }
  bool search(u32 graph, u32 size, Goal goal);
  void gather_near(u32 root);
  bool take_and_grow(Member member, u32 next_label);
  bool grow(u32 next_label);
  Demanded narrowest(const std::vector<Member>& candidates, u32 next_label);
  bool meets(Demanded demanded, u32 vertex) const;
  bool may_take(u32 label) const { return needed_[label] || (free_ && label >= labels_.back()); }
  bool touch(u32 a, u32 b) const { return tile_.arcs(a).has({b, alphabet_.rare_type()}); }

  const Alphabet& alphabet_;
  const LabelledTile& tile_;
  const std::vector<u32>& least_degrees_;
  const Pacer& pacer_;
  // Per slot:
  std::vector<u32> cores_;        // the largest d such that it lies in a subgraph of degrees >= d
  std::vector<u32> first_twins_;  // the first vertex that it can be swapped with, or itself
  std::vector<u8> is_near_;

  std::vector<u32> labels_;
  // Per label:
  std::vector<u32> needed_;   // how many more vertices must have it
  std::vector<u32> offered_;  // scratch space for counting candidates
  std::vector<u8> is_known_;  // whether it has been found to come next

  Goal goal_ = Goal::kOne;
  u32 size_ = 0, degree_ = 0, most_misses_ = 0;
  u32 free_ = 0;  // how many more vertices may have any label from the last given one on
  std::vector<Member> chosen_;
  std::vector<std::vector<Member>> candidates_;  // by the number of chosen vertices
  std::vector<u32>* next_labels_ = nullptr;
  const TakeImages* take_ = nullptr;
  std::vector<u32> vertices_;
};

}  // namespace oofsg
