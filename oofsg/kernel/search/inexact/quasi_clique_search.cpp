#include "search/inexact/quasi_clique_search.h"

namespace oofsg {

void QuasiCliqueSearch::load() {
  u32 slots = tile_.labels.size();
  is_near_.assign(slots, 0);
  first_twins_.resize(slots);
  cores_.assign(slots, 0);
  std::vector<u32> degrees(slots), left, gone;
  for (u32 slot = 0; slot < slots; ++slot) {
    u32 twin = tile_.tile->earlier_twin[slot];
    first_twins_[slot] = twin == kNone ? slot : first_twins_[twin];
    degrees[slot] = tile_.arcs(slot).size() - touch(slot, slot);
    left.push_back(slot);
  }
  // Each round peels off the vertices that keep too few neighbours.
  for (u32 degree = 1; degree <= least_degrees_.back() && !left.empty(); ++degree) {
    auto is_short = [&](u32 slot) { return degrees[slot] < degree; };
    std::copy_if(left.begin(), left.end(), std::back_inserter(gone), is_short);
    while (!gone.empty()) {
      u32 slot = gone.back();
      gone.pop_back();
      for (Arc arc : tile_.arcs(slot)) {
        if (!is_short(arc.target) && --degrees[arc.target] < degree) gone.push_back(arc.target);
      }
    }
    left.erase(std::remove_if(left.begin(), left.end(), is_short), left.end());
    for (u32 slot : left) cores_[slot] = degree;
  }
}

void QuasiCliqueSearch::start(const Code& code) {
  for (; !labels_.empty(); labels_.pop_back()) needed_[labels_.back()] = 0;
  for (Step step : code) {
    labels_.push_back(alphabet_.types[step.type].source);
    ++needed_[labels_.back()];
  }
}

bool QuasiCliqueSearch::finds_whole(u32 graph) { return search(graph, labels_.size(), Goal::kOne); }

bool QuasiCliqueSearch::finds_larger(u32 graph) {
  u32 most = std::min(largest(), tile_.vertices(graph).size());
  for (u32 size = labels_.size() + 1; size <= most; ++size) {
    if (search(graph, size, Goal::kOne)) return true;
  }
  return false;
}

u32 QuasiCliqueSearch::find_next_labels(u32 graph, std::vector<u32>& labels) {
  labels.clear();
  next_labels_ = &labels;
  u32 whole = 0, most = std::min(largest(), tile_.vertices(graph).size());
  for (u32 size = labels_.size() + 1; size <= most; ++size) {
    search(graph, size, Goal::kNextLabels);
    if (size == labels_.size() + 1) whole = labels.size();
  }
  for (u32 label : labels) is_known_[label] = 0;
  return whole;
}

void QuasiCliqueSearch::list(u32 graph, const TakeImages& take) {
  take_ = &take;
  search(graph, labels_.size(), Goal::kAll);
}

// A set is met from its root, which is its first vertex with the first label.
bool QuasiCliqueSearch::search(u32 graph, u32 size, Goal goal) {
  if (size < 2 || size > largest()) return false;
  goal_ = goal;
  size_ = size;
  degree_ = least_degrees_[size];
  most_misses_ = size - 1 - degree_;
  free_ = size - labels_.size();
  if (candidates_.size() <= size) candidates_.resize(size + 1);
  for (Arc root : tile_.with_label(graph, labels_[0])) {
    u32 vertex = root.target;
    if (cores_[vertex] < degree_ || (goal != Goal::kAll && first_twins_[vertex] != vertex))
      continue;
    gather_near(vertex);
    if (take_and_grow({vertex, 0}, kNone)) return true;
  }
  return false;
}

// Two members that do not touch share a neighbour, as each touches half of the others.
void QuasiCliqueSearch::gather_near(u32 root) {
  std::vector<Member>& near = candidates_[0];
  near.clear();
  auto gather = [&](u32 from) {
    for (Arc arc : tile_.arcs(from)) {
      u32 vertex = arc.target, label = tile_.labels[vertex];
      if (is_near_[vertex] || cores_[vertex] < degree_ || !may_take(label)) continue;
      if (label == labels_[0] && vertex <= root) continue;
      is_near_[vertex] = 1;
      near.push_back({vertex, 0});
    }
  };
  gather(root);
  for (size_t at = 0, end = most_misses_ ? near.size() : 0; at < end; ++at) gather(near[at].vertex);
  for (Member member : near) is_near_[member.vertex] = 0;
}

// `next_label` is the least among the chosen vertices that the given labels do not account for.
bool QuasiCliqueSearch::take_and_grow(Member member, u32 next_label) {
  u32 label = tile_.labels[member.vertex], depth = chosen_.size();
  u32& quota = needed_[label] ? needed_[label] : free_;
  if (!needed_[label]) next_label = std::min(next_label, label);
  --quota;
  std::vector<Member>& kept = candidates_[depth + 1];
  kept.clear();
  for (size_t at = 0; depth + 1 < size_ && at < candidates_[depth].size(); ++at) {
    Member other = candidates_[depth][at];
    if (!may_take(tile_.labels[other.vertex])) continue;
    bool touches = touch(member.vertex, other.vertex);
    other.misses += !touches;
    if (touches || std::max(other.misses, member.misses + 1) <= most_misses_) kept.push_back(other);
  }
  for (Member& earlier : chosen_) {
    if (touch(earlier.vertex, member.vertex) || ++earlier.misses < most_misses_) continue;
    auto is_apart = [&](Member other) { return !touch(earlier.vertex, other.vertex); };
    kept.erase(std::remove_if(kept.begin(), kept.end(), is_apart), kept.end());
  }
  chosen_.push_back(member);
  bool is_done = grow(next_label);
  chosen_.pop_back();
  for (Member& earlier : chosen_) earlier.misses -= !touch(earlier.vertex, member.vertex);
  ++quota;
  return is_done;
}

// Every candidate can join the chosen vertices without any of them missing too many.
bool QuasiCliqueSearch::grow(u32 next_label) {
  pacer_.check();
  if (chosen_.size() == size_) {
    if (goal_ == Goal::kAll) {
      vertices_.clear();
      for (Member member : chosen_) vertices_.push_back(member.vertex);
      (*take_)(vertices_);
    } else if (goal_ == Goal::kNextLabels && !is_known_[next_label]) {
      is_known_[next_label] = 1;
      next_labels_->push_back(next_label);
    }
    return goal_ == Goal::kOne;
  }
  std::vector<Member>& candidates = candidates_[chosen_.size()];
  for (;;) {
    Demanded demanded = narrowest(candidates, next_label);
    if (demanded.size < demanded.needed) return false;
    auto best = candidates.end();
    for (auto each = candidates.begin(); each != candidates.end(); ++each) {
      if ((best == candidates.end() || each->misses < best->misses) &&
          meets(demanded, each->vertex))
        best = each;
    }
    Member member = *best;
    candidates.erase(best);
    if (take_and_grow(member, next_label)) return true;
    if (goal_ == Goal::kAll) continue;
    auto is_twin = [&](Member other) {
      return first_twins_[other.vertex] == first_twins_[member.vertex];
    };
    candidates.erase(std::remove_if(candidates.begin(), candidates.end(), is_twin),
                     candidates.end());
  }
}

// The demand with the fewest candidates to spare.
QuasiCliqueSearch::Demanded QuasiCliqueSearch::narrowest(const std::vector<Member>& candidates,
                                                         u32 next_label) {
  u32 chosen = chosen_.size();
  Demanded best{Demanded::kAny, 0, u32(candidates.size()), size_ - chosen};
  auto offer = [&](Demanded other) {
    if (other.size + best.needed <= best.size + other.needed) best = other;
  };
  auto count_and_offer = [&](Demanded other) {
    if (best.size < best.needed) return;
    for (Member each : candidates) other.size += meets(other, each.vertex);
    offer(other);
  };
  for (Member each : candidates) ++offered_[tile_.labels[each.vertex]];
  for (u32 label : labels_) {
    if (needed_[label]) offer({Demanded::kWithLabel, label, offered_[label], needed_[label]});
  }
  for (Member each : candidates) offered_[tile_.labels[each.vertex]] = 0;
  if (goal_ == Goal::kNextLabels && (next_label == kNone || is_known_[next_label]))
    count_and_offer({Demanded::kUnknownLabel, free_ ? next_label : 0, 0, 1});
  for (Member member : chosen_) {
    u32 degree = chosen - 1 - member.misses;
    if (degree < degree_ && member.misses < most_misses_)
      count_and_offer({Demanded::kBeside, member.vertex, 0, degree_ - degree});
  }
  return best;
}

bool QuasiCliqueSearch::meets(Demanded demanded, u32 vertex) const {
  u32 label = tile_.labels[vertex];
  switch (demanded.sort) {
    case Demanded::kWithLabel:
      return label == demanded.key;
    case Demanded::kBeside:
      return touch(demanded.key, vertex);
    case Demanded::kUnknownLabel:
      return labels_.back() <= label && label < demanded.key && !is_known_[label];
    default:
      return true;
  }
}

}  // namespace oofsg
