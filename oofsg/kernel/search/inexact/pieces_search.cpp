#include "search/inexact/pieces_search.h"

namespace oofsg {

void PiecesSearch::start(const Code& code) {
  last_ = code.back();
  alphabet_.spelling.build(code, alphabet_, built_);
  pattern_.load(built_, alphabet_);
  for (Order& order : orders_) order.clear();
  images_.resize(pattern_.size());
  positions_.resize(tile_.labels.size(), kNone);
}

// The graph holds the code without its last step, so the piece of the newest vertex goes first.
// Vertices with no edge fit nearly anywhere, and go last.
void PiecesSearch::make_order(Reading reading, Order& order) const {
  std::vector<u32> depths(pattern_.size(), kNone);
  auto add = [&](u32 position, u32 beside, u32 type) {
    depths[position] = order.size();
    u32 arcs = 0;
    for (Arc arc : pattern_.arcs[position]) arcs += depths[arc.target] != kNone;
    order.push_back({position, beside, type, arcs, kNone, 1});
  };
  auto add_piece = [&](u32 first) {
    if (depths[first] != kNone) return;
    add(first, kNone, kNone);
    for (u32 at = depths[first]; at < order.size(); ++at) {
      u32 position = order[at].position;
      for (Arc arc : pattern_.arcs[position]) {
        if (depths[arc.target] == kNone) add(arc.target, position, arc.type);
      }
    }
  };
  add_piece(last_.to);
  for (u32 position = 0; position < pattern_.size(); ++position) {
    if (!pattern_.arcs[position].empty()) add_piece(position);
  }
  for (u32 position = 0; position < pattern_.size(); ++position) add_piece(position);
  note_equal_places(reading, depths, order);
}

void PiecesSearch::note_equal_places(Reading reading, const std::vector<u32>& depths,
                                     Order& order) const {
  // In a beginning, positions differ in the further edges that they may have to the newest.
  auto role = [&](u32 position) {
    if (reading == Reading::kWhole) return 0;
    return (position >= last_.from) + (position > last_.from) + (position == last_.to);
  };
  auto follow = [&](u32 at, u32 before) {
    order[at].equal_before = before;
    order[at].rank = order[before].rank + 1;
  };
  auto are_equal = [&](u32 first, u32 other, u32 size) {
    for (u32 at = 0; at < size; ++at) {
      u32 a = order[first + at].position, b = order[other + at].position;
      if (pattern_.labels[a] != pattern_.labels[b] || role(a) != role(b) ||
          pattern_.arcs[a].size() != pattern_.arcs[b].size())
        return false;
      for (Arc arc : pattern_.arcs[a]) {
        if (!pattern_.has(b, {order[depths[arc.target] - first + other].position, arc.type}))
          return false;
      }
    }
    return true;
  };
  std::vector<std::pair<u32, u32>> pieces;  // the first place of each, and its size
  for (u32 first = 0, end = 1; first < order.size(); first = end++) {
    for (; end < order.size() && order[end].beside != kNone; ++end) {
      u32 position = order[end].position;
      for (u32 at = first; at < end; ++at) {
        u32 other = order[at].position;
        if (pattern_.first_twins[other] == pattern_.first_twins[position] &&
            role(other) == role(position)) {
          order[end].equal_before = at;
          ++order[end].rank;
        }
      }
    }
    for (auto [other, size] : pieces) {
      if (size == end - first && are_equal(first, other, size)) follow(first, other);
    }
    pieces.emplace_back(first, end - first);
  }
}

bool PiecesSearch::search(u32 graph, Reading reading, Sought wanted) {
  Order& order = orders_[size_t(reading)];
  if (order.empty()) make_order(reading, order);
  graph_ = graph;
  reading_ = reading;
  wanted_ = wanted;
  found_ = 0;
  u32 label = pattern_.labels.back();
  size_t needed = std::count(pattern_.labels.begin(), pattern_.labels.end(), label);
  return tile_.with_label(graph, label).size() >= needed && place(0, 0);
}

// `further` counts the edges of the newest vertex that the code lacks. An embedding that breaks the
// order of twins or of equal pieces has a twin embedding that came earlier.
bool PiecesSearch::place(u32 depth, u32 further) {
  pacer_.check();
  const Order& order = orders_[size_t(reading_)];
  if (depth == order.size()) {
    ++found_;
    found_whole_ = further == 0;
    if (wanted_ == Sought::kEmbeddings) (*take_)(images_);
    return wanted_ == Sought::kOne;
  }
  const Place& own = order[depth];
  Arcs candidates = own.beside == kNone ? tile_.with_label(graph_, pattern_.labels[own.position])
                                        : tile_.arcs(images_[own.beside]).of_type(own.type);
  if (wanted_ != Sought::kEmbeddings && own.equal_before != kNone) {
    u32 before = images_[order[own.equal_before].position];
    candidates.first = candidates.first_where([=](Arc arc) { return arc.target > before; });
  }
  for (Arc arc : candidates) {
    u32 vertex = arc.target, twin = tile_.tile->earlier_twin[vertex], more = further;
    if (positions_[vertex] != kNone) continue;
    if (wanted_ == Sought::kOne && twin != kNone && positions_[twin] == kNone) continue;
    images_[own.position] = vertex;
    positions_[vertex] = own.position;
    bool is_done = fits(own, vertex, more) && place(depth + 1, more);
    positions_[vertex] = kNone;
    if (is_done) return true;
  }
  return false;
}

// The newest vertex is placed first, so each of its edges is met at the other end.
bool PiecesSearch::fits(const Place& own, u32 vertex, u32& further) const {
  Arcs arcs = tile_.arcs(vertex);
  if (arcs.size() < pattern_.arcs[own.position].size()) return false;
  u32 matched = 0;
  for (Arc arc : arcs) {
    u32 other = positions_[arc.target];
    if (other == kNone) continue;
    if (pattern_.has(own.position, {other, arc.type})) {
      ++matched;
      continue;
    }
    if (reading_ == Reading::kWhole || other != last_.to || arc.type == alphabet_.rare_type() ||
        Step(own.position, other, arc.type).bits() < last_.bits())
      return false;
    ++further;
  }
  return matched == own.arcs;
}

Natural PiecesSearch::count_embeddings(u32 graph) {
  search(graph, Reading::kWhole, Sought::kCount);
  Natural count{{u32(found_), u32(found_ >> 32)}};
  for (const Place& each : orders_[size_t(Reading::kWhole)]) count.multiply(each.rank);
  return count;
}

void PiecesSearch::list_embeddings(u32 graph, const TakeImages& take) {
  take_ = &take;
  search(graph, Reading::kWhole, Sought::kEmbeddings);
}

}  // namespace oofsg
