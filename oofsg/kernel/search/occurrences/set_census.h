// Counts all connected sets of up to k vertices by the subgraphs that they induce, and lists none
// of the sets that have more than k - 2.
//
// The smaller sets are listed as in Wernicke's ESU: each has a border of the vertices that may
// still join it. A vertex's mark tells its colour and its bonds to the set. Two more vertices are
// either both of the border, and those pairs are products of how often each mark occurs there, or
// they share an edge. One sweep over the border's arcs counts the second kind, and corrects the
// first.
#pragma once

#include <cmath>
#include <utility>

#include "search/occurrences/simple_graph.h"
#include "search/occurrences/small_patterns.h"

namespace oofsg {

// How many sets induce each normal form. A number can be negative until all corrections are in.
struct SetTotals {
  SetTotals(const Alphabet& alphabet, bool is_rooted) : forms(alphabet, is_rooted) {}

  void add(const SmallPattern& set, __int128 more) {
    u32 form = forms.add(set);
    if (form == sums.size()) sums.push_back(0), touched_.push_back(0);
    if (!std::exchange(touched_[form], 1)) changed_.push_back(form);
    sums[form] += more;
  }

  // Calls `take` with each form that occurs and its number of sets, and sets that to zero.
  template <class Take>
  void drain(Take take) {
    for (u32 form : changed_) {
      touched_[form] = 0;
      __int128 sets = std::exchange(sums[form], 0);
      if (sets == 0) continue;
      Amount amount = Amount(u64(sets >> 64)) * (u64{1} << 32) * (u64{1} << 32);
      take(form, amount += u64(sets));
    }
    changed_.clear();
  }

  void forget() { forms.clear(), sums.clear(), touched_.clear(), changed_.clear(); }

  NormalForms forms;
  std::vector<__int128> sums;

 private:
  std::vector<u8> touched_;
  std::vector<u32> changed_;
};

template <class View>
class SetCensus {
 public:
  // It pauses once the totals have `most_forms`. If `is_rooted`, a root counts every set that holds
  // it. Otherwise it counts those in which it ranks highest, which keeps hubs off the borders.
  SetCensus(View& view, u32 size, bool is_rooted, u32 most_forms, Pacer& pacer)
      : totals(view.palette().alphabet, is_rooted),
        view_(view),
        listed_(size - 2),
        is_rooted_(is_rooted),
        most_forms_(most_forms),
        pacer_(pacer) {
    require(3 <= size && size <= kMostInASet, "a census cannot have sets of that size");
    marks_.add(kNone, kNone, kNone);
    view.prepare([this](u32 colour) { return marks_.add(kNone, kNone, colour); });
    if (!view.palette_is_complete()) return;
    bonds_ = view.palette().bonds.size();
    double marks = view.palette().colours.size() * std::pow(bonds_, listed_) + 1;
    if (marks * bonds_ <= kWidestRow) width_ = marks * bonds_;
  }

  // False if it paused, with `place` set. It goes on from `place` unless that is empty.
  bool count_from(u32 root) {
    border_.assign(1, view_.enter(root, !is_rooted_));
    has_gained_ = false;
    return grow(kNone, 0, 0);
  }

  // Brings the totals up to date.
  void settle() {
    move_to_totals();
    sets_.clear();
    set_counts_.clear();
  }

  bool is_full() const { return totals.forms.size() >= most_forms_; }

  SetTotals totals;
  std::vector<u32> place;  // for each vertex of a set, how many came before it on the border

 private:
  static constexpr u32 kTaken = 0;  // the mark of a vertex that is in the set, or may not join it
  // With few marks and bonds, a row has a counter for each pair of them. Otherwise they are hashed.
  static constexpr u32 kWidestRow = 600;
  // The counters in rows may be so many times the forms, as few of them are used and they are
  // small.
  static constexpr size_t kCountersPerForm = 8;

  struct Tallied {
    u32 vertices = 0;  // of the border that have a mark
    u32 row = 0;       // of the set in hand with one of those
  };

  bool is_far(u32 mark) const { return marks_[mark].first == kNone; }

  // Lets each vertex of the border, from `first` on, join the set of `depth` vertices.
  bool grow(u32 parent, u32 depth, size_t first) {
    size_t last = border_.size(), undo_all = undo_.size();
    size_t skipped = depth < place.size() ? place[depth] : 0;
    require(first + skipped < last || skipped == 0, "a census lost its place");
    bool goes_on = true;
    for (size_t at = first; goes_on && at < last; ++at) {
      u32 vertex = border_[at], mark = view_.mark(vertex);
      change(vertex, mark, kTaken);
      if (at < first + skipped) continue;
      if (depth + 1 == place.size()) place.clear();
      if (place.empty() && std::exchange(has_gained_, true) && (pacer_.is_due() || is_full())) {
        place.resize(depth + 1);
        goes_on = false;
      } else {
        size_t undo_own = undo_.size();
        goes_on = join(vertex, sets_.add(parent, mark), depth, at + 1);
        undo_to(undo_own);
        border_.resize(last);
      }
      if (!goes_on) place[depth] = at - first;
    }
    undo_to(undo_all);
    return goes_on;
  }

  bool join(u32 vertex, u32 set, u32 depth, size_t first) {
    if (set == set_counts_.size()) set_counts_.push_back(0);
    set_counts_[set] += place.empty();
    for (const Neighbour* next = view_.neighbours(vertex); next->vertex < view_.ceiling; ++next) {
      u32 mark = view_.mark(next);
      if (mark == kTaken) continue;
      if (is_far(mark)) border_.push_back(next->vertex);
      change(next->vertex, mark, marks_.add(mark, depth, next->bond));
    }
    if (depth + 1 < listed_) return grow(set, depth + 1, first);
    require(place.empty(), "a census lost its place");
    count_last_two(set, first);
    return true;
  }

  void change(u32 vertex, u32 before, u32 after) {
    undo_.push_back({vertex, before});
    view_.set_mark(vertex, after);
  }

  void undo_to(size_t size) {
    for (; undo_.size() > size; undo_.pop_back()) {
      auto [vertex, mark] = undo_.back();
      is_far(mark) ? view_.unmark(vertex, mark) : view_.set_mark(vertex, mark);
    }
  }

  void count_last_two(u32 set, size_t first) {
    u64 size = border_.size() - first;
    if (counters_.size() > most_forms_ * (width_ ? kCountersPerForm : 1) || added_ >> 62)
      move_to_totals();
    added_ += size * size / 2;
    tallied_.resize(marks_.size());
    present_.clear();
    for (size_t at = first; at < border_.size(); ++at) {
      u32 mark = view_.mark(border_[at]);
      if (tallied_[mark].vertices++) continue;
      present_.push_back(mark);
      tallied_[mark].row = rows_.add(set, mark);
    }
    if (width_) counters_.resize(size_t{rows_.size()} * width_);

    for (size_t at = 0; at < present_.size(); ++at) {
      auto [vertices, row] = tallied_[present_[at]];
      counter(row, kTaken, Palette::kNoBond) += vertices;
      if (vertices > 1)
        counter(row, present_[at], Palette::kNoBond) += u64{vertices} * (vertices - 1) / 2;
      for (size_t other = 0; other < at; ++other)
        counter(row, present_[other], Palette::kNoBond) +=
            u64{vertices} * tallied_[present_[other]].vertices;
    }
    width_ ? sweep_into_rows(first) : sweep_into_table(first);
    for (u32 mark : present_) tallied_[mark].vertices = 0;
  }

  void sweep_into_rows(size_t first) {
    const u32 ceiling = view_.ceiling, bonds = bonds_;
    for (size_t at = first; at < border_.size(); ++at) {
      u64* row = &counters_[size_t{tallied_[view_.mark(border_[at])].row} * width_];
      for (const Neighbour* next = view_.neighbours(border_[at]); next->vertex < ceiling; ++next)
        ++row[view_.mark(next) * bonds + next->bond];
    }
  }

  void sweep_into_table(size_t first) {
    for (size_t at = first; at < border_.size(); ++at) {
      pacer_.check();
      u32 row = tallied_[view_.mark(border_[at])].row;
      for (const Neighbour* next = view_.neighbours(border_[at]); next->vertex < view_.ceiling;
           ++next) {
        if (u32 mark = view_.mark(next); mark != kTaken) ++counter(row, mark, next->bond);
      }
    }
  }

  u64& counter(u32 row, u32 mark, u32 bond) {
    if (width_) return counters_[size_t{row} * width_ + mark * bonds_ + bond];
    u32 cell = cells_.add(row, mark, bond);
    if (cell == counters_.size()) counters_.push_back(0);
    return counters_[cell];
  }

  void move_to_totals() {
    for (u32 set = 0; set < set_counts_.size(); ++set) {
      if (!set_counts_[set]) continue;
      spell(set);
      totals.add(pattern_, std::exchange(set_counts_[set], 0));
    }
    for (size_t at = 0; at < counters_.size(); ++at) {
      if (!counters_[at]) continue;
      u32 within = width_ ? at % width_ : 0;
      move_to_totals(
          width_ ? Triples::Triple{u32(at / width_), within / bonds_, within % bonds_} : cells_[at],
          counters_[at]);
    }
    counters_.clear(), cells_.clear(), rows_.clear();
    added_ = 0;
  }

  void move_to_totals(Triples::Triple cell, __int128 count) {
    auto [row, second, bond] = cell;
    u32 first = rows_[row].second;
    bool is_joined = bond != Palette::kNoBond, is_on_border = second != kTaken && !is_far(second);
    // An edge within the border was met at both ends. Only one of the two views is kept.
    if (is_joined && (second == kTaken || (is_on_border && second < first))) return;
    if (is_joined && first == second) {
      int order = against_its_reverse(bond);
      if (order > 0) return;
      if (order == 0) count /= 2;
    }
    // A correction must meet the same normal form as the product that it corrects.
    if (is_on_border && second < first) std::swap(first, second);
    spell(rows_[row].first);
    add_vertex(first);
    if (second != kTaken) add_vertex(second);
    if (is_joined && is_on_border) totals.add(pattern_, -count);
    add_bond(listed_, listed_ + 1, bond);
    totals.add(pattern_, count);
  }

  // The sign of a comparison between a bond and the same edges as the other end sees them.
  int against_its_reverse(u32 bond) const {
    if (view_.palette().alphabet.direction != Direction::kGiven) return 0;
    const Triples& bonds = view_.palette().bonds;
    std::vector<u32> own, reverse;
    for (; bond != Palette::kNoBond; bond = bonds[bond].first) {
      own.push_back(bonds[bond].second);
      reverse.push_back(own.back() == kRareLink ? kRareLink : own.back() ^ 1);
    }
    std::sort(own.begin(), own.end());
    std::sort(reverse.begin(), reverse.end());
    return (reverse < own) - (own < reverse);
  }

  void spell(u32 set) {
    if (set == kNone) return pattern_.labels.clear(), pattern_.edges.clear();
    spell(sets_[set].first);
    add_vertex(sets_[set].second);
  }

  void add_vertex(u32 mark) {
    u8 position = pattern_.labels.size();
    for (; !is_far(mark); mark = marks_[mark].first)
      add_bond(marks_[mark].second, position, marks_[mark].third);
    const Triples& colours = view_.palette().colours;
    u32 colour = marks_[mark].third;
    for (; colours[colour].first != kNone; colour = colours[colour].first)
      pattern_.edges.push_back({position, position, colours[colour].second});
    pattern_.labels.push_back(colours[colour].second);
  }

  void add_bond(u8 from, u8 to, u32 bond) {
    const Triples& bonds = view_.palette().bonds;
    for (; bond != Palette::kNoBond; bond = bonds[bond].first)
      pattern_.edges.push_back({from, to, bonds[bond].second});
  }

  View& view_;
  u32 listed_;  // the vertices of the largest sets that are listed
  bool is_rooted_;
  u32 most_forms_;
  Pacer& pacer_;
  bool has_gained_ = false;

  // A mark is an earlier mark, a position of the set and the bond from there. That of a vertex with
  // no bond to the set is kNone twice, and its colour.
  Triples marks_;
  Triples sets_;   // a smaller set or kNone, and the mark of the vertex that joins it
  Triples rows_;   // the same, for the first of the last two vertices
  Triples cells_;  // a row, the mark of the second, and the bond between the two
  std::vector<u64> set_counts_, counters_;
  u32 bonds_ = 0, width_ = 0;  // 0 if the counters are those of `cells_`
  u64 added_ = 0;              // bounds the products that the counters have taken

  std::vector<u32> border_, present_;
  std::vector<std::pair<u32, u32>> undo_;  // vertices, with the marks that they had
  std::vector<Tallied> tallied_;           // per mark
  SmallPattern pattern_;
};

// About how many arcs a census of sets of this size sweeps at the centres of stars, and in all.
struct CensusCost {
  double in_stars = 0, in_all = 0;

  template <class Graph>
  CensusCost(Graph& graph, u32 first, u32 last, u32 size) {
    double arcs = 0, pairs = 0, vertices = 0;
    for (u32 vertex = first; vertex < last; ++vertex) {
      double degree = graph.all(vertex).size(), stars = 1;
      for (u32 taken = 0; taken + 2 < size; ++taken)
        stars *= std::max(0.0, degree - taken) / (taken + 1);
      in_stars += stars, arcs += degree, pairs += degree * (degree - 1), vertices += degree > 0;
    }
    if (arcs == 0) return;
    mean_degree = arcs / vertices;
    in_all = (in_stars + arcs / 2 * std::pow(pairs / arcs, size - 3)) * mean_degree;
  }

  double mean_degree = 0;
};

}  // namespace oofsg
