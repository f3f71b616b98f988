// Counts the occurrences of a pattern from one vertex of a graph, by following the pattern's
// Schedule (see schedule.h). It places the positions of the core in every way, and for each
// placement counts the ways to fill the tail. It can pause between any two placements, and go on
// from there in another process.
#pragma once

#include <cmath>

#include "search/occurrences/arc_lists.h"
#include "search/occurrences/fillings.h"

namespace oofsg {

struct TooMuchWork : std::exception {};

template <class Graph>
class CoreSearch {
 public:
  CoreSearch(Graph& graph, Pacer& pacer) : graph_(graph), pacer_(pacer), fillings_(pacer) {}

  // Adds the occurrences from `root` to `found`. If `one_will_do`, it ends once that is not zero.
  // It throws Paused with `place` set, and goes on from `place` unless that is empty.
  void count(const Schedule& schedule, u32 root, Amount& found, bool one_will_do = false) {
    spend(1);
    ArcRange arcs = graph_.all(root);
    if (arcs.size() < schedule.core[0].arcs) return;
    for (u32 type : schedule.root_types) {
      arcs.first = graph_.find(arcs, {0, type});
      if (arcs.first == arcs.last || graph_.arcs[arcs.first].type != type) return;
    }
    if (!has_right_loops(schedule.core[0], root)) return;
    schedule_ = &schedule, found_ = &found, one_will_do_ = one_will_do;
    images_.assign(1, root);
    place_next();
  }

  std::vector<u32> place;       // the vertices of the core, from its second on
  u64 work = 0;                 // about how many searches of a list of arcs it has made
  double most_work = HUGE_VAL;  // Past this it throws TooMuchWork.

 private:
  void spend(u64 more) {
    if ((work += more) > most_work) throw TooMuchWork();
  }

  // The arcs of one of a slot's links, among which its vertices lie.
  struct Source {
    ArcRange arcs;
    const Slot::Link* link;
  };

  // The latest hub that a slot hung on.
  struct Around {
    const Slot* slot = nullptr;
    u32 hub = kNone;
    std::vector<u32>
        spokes;  // the neighbours that fit the slot unless the rest of the core objects
    std::vector<u32> joined;  // those with an edge to another, if the slot takes several
  };

  Source source_of(const Slot& slot, u32 least = 0) {
    for (u32 depth : slot.above) least = std::max(least, images_[depth] + 1);
    spend(2 * slot.links.size());
    Source best{{0, ~u64{0}}, nullptr};
    for (const Slot::Link& link : slot.links) {
      ArcRange arcs = graph_.of_type(images_[link.depth], link.type, least);
      if (arcs.size() < best.arcs.size()) best = {arcs, &link};
    }
    return best;
  }

  bool has_right_loops(const Slot& slot, u32 vertex) {
    for (u32 type : slot.loops) {
      if (!graph_.holds(graph_.all(vertex), {vertex, type})) return false;
    }
    return !slot.has_no_other_loop || !graph_.has_loops ||
           graph_.edges_between(vertex, vertex) == slot.loops.size();
  }

  bool fits(const Slot& slot, Source source, u32 vertex) {
    spend(slot.links.size() + slot.pairs.size());
    if (std::find(images_.begin(), images_.end(), vertex) != images_.end()) return false;
    for (const Slot::Link& link : slot.links) {
      if (&link != source.link &&
          !graph_.holds(graph_.all(images_[link.depth]), {vertex, link.type}))
        return false;
    }
    for (auto [depth, wanted] : slot.pairs) {
      u32 edges = graph_.edges_between(images_[depth], vertex);
      if (wanted == kNone ? edges == 0 : edges != wanted) return false;
    }
    return has_right_loops(slot, vertex);
  }

  void place_next() {
    size_t depth = images_.size();
    if (depth == schedule_->core.size()) return count_tail();
    const Slot& slot = schedule_->core[depth];
    bool resumes = !place.empty();
    Source source = source_of(slot, resumes ? place[depth - 1] : 0);
    if (place.size() == depth) place.clear();
    for (u64 at = source.arcs.first; at < source.arcs.last; ++at, resumes = false) {
      u32 vertex = graph_.arcs[at].target;
      if (!resumes && pacer_.is_due()) {
        place.assign(images_.begin() + 1, images_.end());
        place.push_back(vertex);
        throw Paused();
      }
      if (graph_.all(vertex).size() < slot.arcs || !fits(slot, source, vertex)) continue;
      images_.push_back(vertex);
      place_next();
      images_.pop_back();
      if (one_will_do_ && !found_->is_zero()) return;
    }
  }

  void count_tail() {
    Amount ways = 1;
    for (const Schedule::Family& family : schedule_->tail) {
      ways *= fillings_of(family);
      if (ways.is_zero()) return;
    }
    *found_ += ways;
  }

  u32 size_of(const Slot& slot, Source source) {
    u32 size = 0;
    if (slot.is_plain()) {
      for (u32 vertex : images_) size += graph_.holds(source.arcs, {vertex, source.link->type});
      return source.arcs.size() - size;
    }
    if (is_at_a_hub(slot, source, 0)) return size_at_hub(slot, source);
    for (u64 at = source.arcs.first; at < source.arcs.last; ++at)
      size += fits(slot, source, graph_.arcs[at].target);
    return size;
  }

  Amount fillings_of(const Schedule::Family& family) {
    if (family.size() == 1 && (family[0].copies == 1 || !schedule_->tail_is_apart))
      return Amount::binomial(size_of(family[0], source_of(family[0])), family[0].copies);
    sources_.clear();
    u32 unlisted = kNone;  // The largest plain slot is not listed, as it may be at a hub.
    for (const Slot& slot : family) {
      u64 size = sources_.emplace_back(source_of(slot)).arcs.size();
      if (size < slot.copies) return 0;
      if (slot.is_plain() && (unlisted == kNone || size > sources_[unlisted].arcs.size()))
        unlisted = sources_.size() - 1;
    }
    u32 at_hub = slot_at_a_hub(family);
    if (!list_vertices(family, std::min(unlisted, at_hub))) return 0;
    fillings_.unlisted = fillings_.unlisted_mask = 0;
    if (at_hub != kNone) list_some_at_hub(family[at_hub], at_hub);
    merge_listed();
    if (unlisted != kNone) {
      Source source = sources_[unlisted];
      fillings_.unlisted = size_of(family[unlisted], source);
      fillings_.unlisted_mask = 1 << unlisted;
      for (size_t at = 0; at < vertices_.size(); ++at) {
        if (!graph_.holds(source.arcs, {vertices_[at], source.link->type})) continue;
        fillings_.masks[at] |= fillings_.unlisted_mask;
        --fillings_.unlisted;
      }
    }
    fillings_.conflict_starts.clear();
    fillings_.conflicts.clear();
    if (schedule_->tail_is_apart) list_conflicts();
    return fillings_.count(family);
  }

  // False if a slot has too few.
  bool list_vertices(const Schedule::Family& family, u32 unlisted) {
    listed_.clear();
    for (u32 slot = 0; slot < family.size(); ++slot) {
      if (slot == unlisted) continue;
      size_t before = listed_.size();
      Source source = sources_[slot];
      for (u64 at = source.arcs.first; at < source.arcs.last; ++at) {
        u32 vertex = graph_.arcs[at].target;
        if (fits(family[slot], source, vertex)) listed_.emplace_back(vertex, 1 << slot);
      }
      if (listed_.size() - before < family[slot].copies) return false;
    }
    return true;
  }

  void merge_listed() {
    if (!std::is_sorted(listed_.begin(), listed_.end())) std::sort(listed_.begin(), listed_.end());
    vertices_.clear();
    fillings_.masks.clear();
    for (auto [vertex, mask] : listed_) {
      if (vertices_.empty() || vertices_.back() != vertex) {
        vertices_.push_back(vertex);
        fillings_.masks.push_back(0);
      }
      fillings_.masks.back() |= mask;
    }
  }

  // In an induced pattern no slot is plain. But if a slot hangs on one vertex with far more arcs
  // than the rest have, it is cheaper to list the few of that hub's neighbours that the rest touch.
  bool is_at_a_hub(const Slot& slot, Source source, u64 other_arcs) {
    u32 hub = source.link->depth;
    if (!schedule_->tail_is_apart || source.arcs.size() <= 2 * other_arcs) return false;
    for (u32 depth = 0; depth < images_.size(); ++depth)
      other_arcs += depth == hub ? 0 : graph_.all(images_[depth]).size();
    auto is_elsewhere = [=](Slot::Link link) { return link.depth != hub; };
    auto wants_any = [](Slot::Pair pair) { return pair.edges == kNone; };
    return source.arcs.size() > 2 * other_arcs &&
           std::none_of(slot.links.begin(), slot.links.end(), is_elsewhere) &&
           std::none_of(slot.pairs.begin(), slot.pairs.end(), wants_any);
  }

  u32 slot_at_a_hub(const Schedule::Family& family) {
    u64 all = 0;
    for (Source source : sources_) all += source.arcs.size();
    for (u32 slot = 0; slot < family.size(); ++slot) {
      if (is_at_a_hub(family[slot], sources_[slot], all - sources_[slot].arcs.size())) return slot;
    }
    return kNone;
  }

  void look_around_hub(const Slot& slot, u32 depth) {
    u32 hub = images_[depth];
    if (around_.slot == &slot && around_.hub == hub) return;
    around_.slot = nullptr, around_.spokes.clear(), around_.joined.clear();
    ArcRange arcs = graph_.of_type(hub, slot.links[0].type);
    spend(2 * arcs.size());
    for (; arcs.size(); ++arcs.first) {
      u32 vertex = graph_.arcs[arcs.first].target;
      auto is_held = [&](Slot::Link link) {
        return graph_.holds(graph_.all(hub), {vertex, link.type});
      };
      auto is_met = [&](Slot::Pair pair) {
        return pair.depth != depth || graph_.edges_between(hub, vertex) == pair.edges;
      };
      if (std::all_of(slot.links.begin() + 1, slot.links.end(), is_held) &&
          std::all_of(slot.pairs.begin(), slot.pairs.end(), is_met) &&
          has_right_loops(slot, vertex))
        around_.spokes.push_back(vertex);
    }
    for (size_t at = 0; slot.copies > 1 && at < around_.spokes.size(); ++at) {
      touched_.clear();
      touch_neighbours(around_.spokes[at], 0);
      auto is_other = [&](u32 other) { return other != around_.spokes[at]; };
      if (std::any_of(touched_.begin(), touched_.end(), is_other))
        around_.joined.push_back(around_.spokes[at]);
    }
    around_.slot = &slot, around_.hub = hub;
  }

  void touch(u32 vertex, u32 least) {
    if (vertex >= least && std::binary_search(around_.spokes.begin(), around_.spokes.end(), vertex))
      touched_.push_back(vertex);
  }

  void touch_neighbours(u32 vertex, u32 least) {
    ArcRange arcs = graph_.all(vertex);
    spend(arcs.size());
    for (; arcs.size(); ++arcs.first) touch(graph_.arcs[arcs.first].target, least);
  }

  // Leaves those of the touched spokes that fit the slot, and returns how many do not.
  u32 sift_touched(const Slot& slot, Source source) {
    std::sort(touched_.begin(), touched_.end());
    auto distinct = std::unique(touched_.begin(), touched_.end());
    auto fitting = std::remove_if(touched_.begin(), distinct, [&](u32 vertex) {
      return !fits(slot, {source.arcs, nullptr}, vertex);
    });
    u32 unfit = distinct - fitting;
    touched_.erase(fitting, touched_.end());
    return unfit;
  }

  u32 size_at_hub(const Slot& slot, Source source) {
    look_around_hub(slot, source.link->depth);
    u32 least = graph_.arcs[source.arcs.first].target;
    touched_.clear();
    for (u32 depth = 0; depth < images_.size(); ++depth) {
      touch(images_[depth], least);
      if (depth != source.link->depth) touch_neighbours(images_[depth], least);
    }
    const std::vector<u32>& spokes = around_.spokes;
    u32 all = spokes.end() - std::lower_bound(spokes.begin(), spokes.end(), least);
    return all - sift_touched(slot, source);
  }

  // Only the spokes that may be in conflict join the list.
  void list_some_at_hub(const Slot& slot, u32 number) {
    Source source = sources_[number];
    u32 size = size_at_hub(slot, source), least = graph_.arcs[source.arcs.first].target;
    touched_.clear();
    for (u32 vertex : around_.joined) touch(vertex, least);
    for (auto [vertex, mask] : listed_) touch(vertex, least), touch_neighbours(vertex, least);
    sift_touched(slot, source);
    for (u32 vertex : touched_) listed_.emplace_back(vertex, 1 << number);
    fillings_.unlisted = size - touched_.size();
    fillings_.unlisted_mask = 1 << number;
  }

  void list_conflicts() {
    constexpr u32 kArcsPerQuestion = 4;  // A question about a pair costs as much as so many arcs.
    std::vector<u32>& conflicts = fillings_.conflicts;
    fillings_.conflict_starts.push_back(0);
    for (u32 vertex : vertices_) {
      pacer_.check();
      size_t before = conflicts.size();
      ArcRange arcs = graph_.all(vertex);
      spend(std::min(arcs.size(), vertices_.size()));
      if (arcs.size() > kArcsPerQuestion * vertices_.size()) {
        for (u32 other = 0; other < vertices_.size(); ++other) {
          if (vertices_[other] != vertex && graph_.edges_between(vertex, vertices_[other]))
            conflicts.push_back(other);
        }
      } else {
        for (; arcs.first < arcs.last; ++arcs.first) {
          u32 target = graph_.arcs[arcs.first].target;
          auto found = std::lower_bound(vertices_.begin(), vertices_.end(), target);
          if (target != vertex && found != vertices_.end() && *found == target)
            conflicts.push_back(found - vertices_.begin());
        }
        std::sort(conflicts.begin() + before, conflicts.end());
        conflicts.erase(std::unique(conflicts.begin() + before, conflicts.end()), conflicts.end());
      }
      fillings_.conflict_starts.push_back(conflicts.size());
    }
  }

  Graph& graph_;
  Pacer& pacer_;
  Fillings fillings_;
  const Schedule* schedule_ = nullptr;
  Amount* found_ = nullptr;
  bool one_will_do_ = false;
  std::vector<u32> images_;  // per depth
  std::vector<Source> sources_;
  Around around_;
  std::vector<u32> touched_;
  std::vector<std::pair<u32, u32>> listed_;  // a vertex, and the bit of a slot that it fits
  std::vector<u32> vertices_;                // in rising order
};

}  // namespace oofsg
