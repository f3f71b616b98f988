#include "search/occurrences/schedule.h"

#include <map>
#include <tuple>
#include <utility>

#include "search/occurrences/symmetry.h"

namespace oofsg {
namespace {

// A family of several slots has a count for each way to fill a part of it, and no more than this.
constexpr u64 kMostPartialFillings = 256;

class Scheduler {
 public:
  Scheduler(const Code& code, const Alphabet& alphabet, Conditions conditions, u32 root)
      : alphabet_(alphabet), conditions_(conditions), root_(root) {
    require(!alphabet.is_vertex(code[0].type), "a lone vertex has no schedule");
    pattern_.load(code, alphabet);
    size_ = pattern_.size();
    require(root == kNone || root < size_, "a pattern has no such position");
    if (conditions.no_other_edges && conditions.exempt_from != kNone) open_ = size_ - 1;
    in_tail_.assign(size_, 0);
    depths_.assign(size_, kNone);
  }

  void fill(Schedule& schedule) {
    choose_tail();
    order_core();
    std::vector<std::vector<u32>> above = break_symmetry();
    for (u32 position : core_) schedule.core.push_back(slot_of(position, above[position]));
    for (const auto& [key, family] : families_) {
      Schedule::Family& slots = schedule.tail.emplace_back();
      for (auto [position, copies] : family) {
        slots.push_back(slot_of(position, above[position]));
        slots.back().copies = copies;
      }
    }
    for (Arc arc : pattern_[core_[0]]) {
      if (schedule.root_types.empty() || schedule.root_types.back() != arc.type)
        schedule.root_types.push_back(arc.type);
    }
  }

 private:
  u32 label_of(u32 position) const { return alphabet_.types[pattern_[position][0].type].source; }

  // Whether the graph may have no more edges between two positions than the pattern has.
  bool is_exact(u32 one, u32 other) const {
    if (one != open_ && other != open_) return conditions_.no_other_edges;
    return conditions_.least_other_type(std::min(one, other)) == kNone;
  }

  u64 mark_of(u32 position) const {
    return open_ == kNone ? 0 : position == open_ ? 2 : is_exact(position, open_);
  }

  // Positions that have the same neighbours in the same ways. Those with few come first.
  std::vector<std::vector<u32>> twin_classes() const {
    std::map<std::vector<u64>, std::vector<u32>> by_arcs;
    for (u32 position = 0; position < size_; ++position) {
      std::vector<u64> key;
      for (Arc arc : pattern_[position])
        key.push_back(u64{arc.type} << 32 | (arc.target == position ? kNone : arc.target));
      key.push_back(mark_of(position));
      by_arcs[key].push_back(position);
    }
    std::vector<std::vector<u32>> classes;
    for (auto& [key, twins] : by_arcs) classes.push_back(std::move(twins));
    std::stable_sort(classes.begin(), classes.end(), [&](const auto& a, const auto& b) {
      return std::pair(pattern_[a[0]].size(), b.size()) <
             std::pair(pattern_[b[0]].size(), a.size());
    });
    return classes;
  }

  bool core_stays_connected(u32 without, u32 left) const {
    std::vector<u8> seen = in_tail_;
    seen[without] = 1;
    std::vector<u32> reached{u32(std::find(seen.begin(), seen.end(), 0) - seen.begin())};
    seen[reached[0]] = 1;
    for (size_t next = 0; next < reached.size(); ++next) {
      for (Arc arc : pattern_[reached[next]]) {
        if (!std::exchange(seen[arc.target], 1)) reached.push_back(arc.target);
      }
    }
    return reached.size() == left;
  }

  void choose_tail() {
    u32 left = size_;
    for (const std::vector<u32>& twins : twin_classes()) {
      u32 key = conditions_.no_other_edges ? 0 : label_of(twins[0]), copies = 0, first = kNone;
      u64 fillings = 1;
      if (auto family = families_.find(key); family != families_.end()) {
        for (auto [position, others] : family->second) fillings *= others + 1;
      }
      for (u32 position : twins) {
        Arcs arcs = pattern_[position];
        if (left == 1 || (conditions_.all_joined && left < size_)) break;
        if (fillings > 1 && fillings * (copies + 2) > kMostPartialFillings) break;
        if (position == root_ || position == open_ ||
            std::any_of(arcs.begin(), arcs.end(), [&](Arc arc) { return in_tail_[arc.target]; }) ||
            (arcs.size() > 1 && !core_stays_connected(position, left - 1)))
          continue;
        in_tail_[position] = 1;
        first = std::min(first, position);
        ++copies, --left;
      }
      if (copies) families_[key].emplace_back(first, copies);
    }
  }

  // The position with the most edges to those before it goes next. Smaller labels are rarer.
  void order_core() {
    std::vector<u32> placed_neighbours(size_);
    auto rank = [&](u32 position) {
      return std::tuple(position == root_, placed_neighbours[position], pattern_[position].size(),
                        ~label_of(position));
    };
    while (true) {
      u32 best = kNone;
      for (u32 position = 0; position < size_; ++position) {
        if (in_tail_[position] || depths_[position] != kNone) continue;
        if (best == kNone || rank(position) > rank(best)) best = position;
      }
      if (best == kNone) return;
      depths_[best] = core_.size();
      core_.push_back(best);
      for (Arc arc : pattern_[best]) ++placed_neighbours[arc.target];
    }
  }

  // Once the core is held, the only symmetries left exchange the twins that share a slot.
  std::vector<std::vector<u32>> break_symmetry() const {
    std::vector<u64> marks;
    for (u32 position = 0; position < size_; ++position) marks.push_back(mark_of(position));
    Symmetry symmetry(pattern_, marks);
    std::vector<u32> with_slots = core_;
    for (const auto& [key, family] : families_) {
      for (auto [position, copies] : family) with_slots.push_back(position);
    }
    std::vector<std::vector<u32>> above(size_);
    for (u32 depth = 0; depth < core_.size(); ++depth) {
      for (u32 later = depth + 1; core_[depth] != root_ && later < with_slots.size(); ++later) {
        if (symmetry.exchanges(core_[depth], with_slots[later]))
          above[with_slots[later]].push_back(depth);
      }
      symmetry.hold(core_[depth]);
    }
    return above;
  }

  Slot slot_of(u32 position, std::vector<u32> above) const {
    Slot slot;
    u32 before = std::min<u32>(depths_[position], core_.size());
    std::vector<u32> edges(before);
    for (Arc arc : pattern_[position]) {
      if (arc.target == position) slot.loops.push_back(arc.type);
      if (u32 depth = depths_[arc.target]; depth < before) {
        slot.links.push_back({depth, alphabet_.types[arc.type].reverse});
        ++edges[depth];
      }
    }
    for (u32 depth = 0; depth < before; ++depth) {
      if (is_exact(position, core_[depth])) {
        slot.pairs.push_back({depth, edges[depth]});
      } else if (conditions_.all_joined && !edges[depth]) {
        slot.pairs.push_back({depth, kNone});
      }
    }
    slot.has_no_other_loop = is_exact(position, position);
    slot.above = std::move(above);
    slot.arcs = pattern_[position].size();
    return slot;
  }

  const Alphabet& alphabet_;
  Conditions conditions_;
  u32 root_, size_;
  u32 open_ = kNone;  // the position that may still get more edges
  Adjacency pattern_;
  std::vector<u8> in_tail_;
  std::vector<u32> core_, depths_;
  std::map<u32, std::vector<std::pair<u32, u32>>> families_;  // a position of each slot, and copies
};

}  // namespace

Schedule::Schedule(const Code& code, const Alphabet& alphabet, Conditions conditions, u32 root)
    : tail_is_apart(conditions.no_other_edges) {
  Scheduler(code, alphabet, conditions, root).fill(*this);
}

}  // namespace oofsg
