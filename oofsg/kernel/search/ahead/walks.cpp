#include "search/ahead/walks.h"

namespace oofsg::ahead {

void Walks::set_host(const SmallGraph& host, const std::vector<u32>& needed) {
  host_ = &host;
  needed_ = &needed;
}

BitSet Walks::possible(const SmallGraph& graph, const BitSet& open) {
  for (const Walk& walk : walks_) first_at(walk.vertex, walk.image) = kNone;
  walks_.clear(), queue_.clear(), passed_.clear();
  graph_ = &graph;
  stride_ = host_->size();
  words_ = (stride_ + graph.size() + 63) / 64;
  first_at_.resize(std::max<size_t>(first_at_.size(), stride_ * graph.size()), kNone);
  BitSet found;
  for (u32 vertex : placement_.vertices()) {
    for (u32 image : placement_.domain(vertex)) {
      behind_.assign(words_, 0);
      walk_on({vertex, image, kNone, kNone, kNone}, open, found);
      if (walks_.size() > kMostWalks) return open;
    }
  }
  for (size_t next = 0; next < queue_.size(); ++next) {
    Walk& walk = walks_[queue_[next]];
    walk.is_queued = false;
    std::copy_n(&passed_[size_t{queue_[next]} * words_], words_, behind_.begin());
    walk_on(walk, open, found);
    if (walks_.size() > kMostWalks) return open;
  }
  return found;
}

void Walks::walk_on(End end, const BitSet& open, BitSet& found) {
  pass(end.vertex), pass(stride_ + end.image);
  u64 looks = 3;
  for (const Arc& arc : (*host_)[end.vertex]) {
    u32 edge = host_->edge_of(arc);
    bool is_loop = arc.target == end.vertex, is_placed = placement_.has_vertex(arc.target);
    if (!open.has(edge) || (!is_loop && has_passed(arc.target))) continue;
    if (is_placed && placement_.pattern()[end.vertex].has(arc)) {
      found.add(edge);
      continue;
    }
    Arcs held = (*graph_)[end.image].of_type(arc.type);
    looks += 1 + held.size();
    if (held.size() < arcs_needed(end, arc, edge)) continue;
    for (Arc step : held) {
      if (is_loop || is_placed) {
        if (is_loop || placement_.may_map(arc.target, step.target)) found.add(edge);
      } else if (!has_passed(stride_ + step.target) && !placement_.is_pinned(step.target)) {
        found.add(edge);
        arrive({arc.target, step.target, edge, alphabet_.types[arc.type].reverse, end.image});
      }
    }
  }
  effort_.spend(looks);
}

// The image must have an arc for this edge, and one for each edge of its type that comes with it.
u32 Walks::arcs_needed(End end, const Arc& arc, u32 edge) const {
  u32 beside = placement_.pattern()[end.vertex].of_type(arc.type).size(), needed = (*needed_)[edge];
  if (needed != kNone && needed != end.edge && !beside) {
    Step other = host_->edges[needed];
    beside = other.from == end.vertex || other.to == end.vertex;
  }
  return 1 + beside + (end.type == arc.type);
}

void Walks::arrive(End end) {
  constexpr u32 kMostAtAPair = 4;  // An atom can be reached in no more ways that matter.
  u32 at = first_at(end.vertex, end.image);
  for (u32 seen = 1; at != kNone; at = walks_[at].next, ++seen) {
    if (walks_[at].edge == end.edge && walks_[at].last_image == end.last_image) break;
    if (seen == kMostAtAPair) break;
  }
  if (at == kNone) {
    queue_.push_back(walks_.size());
    walks_.push_back({end, first_at(end.vertex, end.image), true});
    first_at(end.vertex, end.image) = queue_.back();
    passed_.insert(passed_.end(), behind_.begin(), behind_.end());
    return;
  }
  Walk& walk = walks_[at];
  u64 forgets = walk.edge != kNone && walk.edge != end.edge;
  if (forgets) walk.edge = walk.type = kNone;
  for (u32 word = 0; word < words_; ++word) {
    u64& passed = passed_[size_t{at} * words_ + word];
    forgets |= passed & ~behind_[word];
    passed &= behind_[word];
  }
  if (!forgets || walk.is_queued) return;
  walk.is_queued = true;
  queue_.push_back(at);
}

// An edge is safe if its far end has no other image than a free one next to the near end's, and
// nothing else can take that image.
BitSet Walks::always_addable(const BitSet& border) {
  constexpr u32 kMany = kNone - 1;
  if (walks_.size() > kMostWalks) return {};
  sole_image_.assign(host_->size(), kNone);
  sole_vertex_.assign(graph_->size(), kNone);
  auto note = [&](u32 vertex, u32 image) {
    u32 &own_image = sole_image_[vertex], &own_vertex = sole_vertex_[image];
    own_image = own_image == kNone || own_image == image ? image : kMany;
    own_vertex = own_vertex == kNone || own_vertex == vertex ? vertex : kMany;
  };
  for (u32 vertex : placement_.vertices()) {
    for (u32 image : placement_.domain(vertex)) note(vertex, image);
  }
  for (const Walk& walk : walks_) note(walk.vertex, walk.image);
  effort_.spend(placement_.vertices().size() + walks_.size() / 2);

  BitSet safe;
  border.for_each([&](u32 at) {
    Step edge = host_->edges[at];
    if (!placement_.has_vertex(edge.from))
      edge = {edge.to, edge.from, alphabet_.types[edge.type].reverse};
    auto is_safe_end = [&](Arc arc) {
      u32 image = sole_image_[edge.to], vertex = sole_vertex_[arc.target];
      return edge.from == edge.to || image == arc.target
                 ? placement_.has_vertex(edge.to) || vertex == edge.to
                 : image == kNone && vertex == kNone;
    };
    for (u32 image : placement_.domain(edge.from)) {
      Arcs held = (*graph_)[image].of_type(edge.type);
      if (std::none_of(held.begin(), held.end(), is_safe_end)) return;
    }
    safe.add(at);
  });
  return safe;
}

}  // namespace oofsg::ahead
