#include "search/cliques.h"

#include "search/pairs/pair_pattern.h"

namespace oofsg {
namespace {

// Marks on a wanted type: any type from that one on will do; it is wanted from the other end.
constexpr u32 kOrLater = 1u << 31, kReversed = 1u << 30;

}  // namespace

void CliqueFinder::load(const Tile& tile, u32 first, u32 last, bool) {
  tile_ = &tile;
  first_ = first;
  last_ = last;
  order_.clear();
  witness_.clear();
}

bool CliqueFinder::accepts(const Code& code) {
  constexpr u32 kMostMembers = 1024;  // their bit sets take 128 kB for each type
  read(code);
  if (witness_serves()) return true;
  if (order_.empty()) order_vertices();
  twins_.resize(size_);
  for (u32 position = 0; position < size_; ++position) {
    for (twins_[position] = 0; !are_twins(twins_[position], position);) ++twins_[position];
  }
  all_alike_ = *std::max_element(twins_.begin(), twins_.end()) == 0;
  return (all_alike_ ? cores_[order_.back() - first_] : most_degree_) <= kMostMembers;
}

bool CliqueFinder::holds(Found& parent, Found& found, bool, Cursor& cursor) {
  found.root = parent.root;
  found.witness.clear();
  if (witness_serves()) return true;
  while (cursor.root < order_.size()) {
    u32 root = order_[cursor.root];
    bool fits = cores_[root - first_] + 1 >= size_ && label_of(root) == labels_[0];
    // A root that has failed stands for its twins.
    fits = fits && first_twins_[root - first_] == root;
    if (fits && holds_at(cursor.root, cursor.path)) return true;
    cursor.path.clear();
    ++cursor.root;
    if (fits && pacer_.is_due()) throw Paused();
  }
  return false;
}

void CliqueFinder::read(const Code& code) {
  labels_.assign(1, alphabet_.types[code[0].type].source);
  for (Step step : code) {
    if (step.to == labels_.size()) labels_.push_back(alphabet_.types[step.type].target);
  }
  size_ = labels_.size();
  types_.clear();
  types_.add(kAnyType);
  bounds_.clear();
  wanted_.assign(size_t{size_} * size_, 0);
  for (Step step : code) {
    // Where no other type could stand, asking for any keeps more positions alike.
    if (only_type_between(alphabet_, labels_[step.from], labels_[step.to]) == step.type) continue;
    wanted_[step.from * size_ + step.to] = types_.add(step.type);
    wanted_[step.to * size_ + step.from] = types_.add(alphabet_.types[step.type].reverse);
  }
  // Breadth-first, the steps from one source come in the order of their types and targets.
  Step last = code.back();
  if (last.from == 0 || last.from > last.to) return;
  std::vector<u8> joined(size_);
  for (Step step : code) joined[step.to] |= step.from == last.from;
  for (u32 to = last.from + 1; to < size_; ++to) {
    u32 least = last.type + (to < last.to),
        only = only_type_between(alphabet_, labels_[last.from], labels_[to]);
    if (joined[to] || (only != kNone && only >= least)) continue;
    wanted_[last.from * size_ + to] = types_.add(least | kOrLater);
    wanted_[to * size_ + last.from] = types_.add(least | kOrLater | kReversed);
    if (std::find(bounds_.begin(), bounds_.end(), least) == bounds_.end()) bounds_.push_back(least);
  }
}

bool CliqueFinder::are_twins(u32 a, u32 b) const {
  if (labels_[a] != labels_[b] || wanted(a, b) != wanted(b, a)) return false;
  for (u32 other = 0; other < size_; ++other) {
    if (other != a && other != b && wanted(a, other) != wanted(b, other)) return false;
  }
  return true;
}

u32 CliqueFinder::label_of(u32 vertex) const {
  return alphabet_.types[tile_->begin(vertex)->type].source;
}

bool CliqueFinder::witness_serves() const {
  if (witness_.size() < size_ || !bounds_.empty()) return false;
  for (u32 a = 0; a < size_; ++a) {
    if (label_of(witness_[a]) != labels_[a]) return false;
    for (u32 b = 0; b < a && types_.size() > 1; ++b) {
      if (wanted(a, b) && !tile_->view()[witness_[a]].has({witness_[b], types_[wanted(a, b)]}))
        return false;
    }
  }
  return true;
}

// Batagelj and Zaversnik's peeling. Loops and parallel edges only make the cores too large.
void CliqueFinder::order_vertices() {
  u32 count = last_ - first_;
  cores_.resize(count);
  ranks_.resize(count);
  order_.resize(count);
  for (u32 at = 0; at < count; ++at) cores_[at] = tile_->view()[first_ + at].size();
  most_degree_ = *std::max_element(cores_.begin(), cores_.end());
  std::vector<u32> starts(most_degree_ + 3);
  for (u32 degree : cores_) ++starts[degree + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (u32 at = 0; at < count; ++at) order_[ranks_[at] = starts[cores_[at] + 1]++] = first_ + at;
  for (u32 rank = 0; rank < count; ++rank) {
    u32 vertex = order_[rank];
    for (Arc arc : tile_->view()[vertex]) {
      u32 other = arc.target - first_;
      if (cores_[other] <= cores_[vertex - first_]) continue;
      u32 front = starts[cores_[other]--]++, displaced = order_[front] - first_;
      std::swap(order_[front], order_[ranks_[other]]);
      std::swap(ranks_[displaced], ranks_[other]);
    }
  }
  // Each class of twins is known by its member that comes first in that order.
  std::vector<u32> heads(count), earliest(count, kNone);
  for (u32 at = 0; at < count; ++at) {
    u32 twin = tile_->earlier_twin[first_ + at];
    heads[at] = twin == kNone ? at : heads[twin - first_];
    earliest[heads[at]] = std::min(earliest[heads[at]], ranks_[at]);
  }
  first_twins_.resize(count);
  for (u32 at = 0; at < count; ++at) first_twins_[at] = order_[earliest[heads[at]]];
}

bool CliqueFinder::holds_at(u32 rank, std::vector<Decision>& path) {
  u32 root = order_[rank];
  // The roots before have failed for position 0, and so for its twins.
  auto has_failed = [&](u32 vertex) {
    return ranks_[first_twins_[vertex - first_] - first_] < rank;
  };
  neighbours_.clear();
  for (Arc arc : tile_->view()[root]) {
    if (arc.target == root || cores_[arc.target - first_] + 1 < size_) continue;
    if (!(all_alike_ && has_failed(arc.target))) neighbours_.push_back(ranks_[arc.target - first_]);
  }
  if (neighbours_.size() + 1 < size_) return false;
  std::sort(neighbours_.rbegin(), neighbours_.rend());
  members_.clear();
  for (u32 other : neighbours_) members_.add(order_[other]);

  words_ = members_.size() / 64 + 1;
  rows_.assign(size_t{types_.size()} * members_.size() * words_, 0);
  domains_.assign(size_t{size_ + 1} * size_ * words_, 0);
  for (u32 member = 0; member < members_.size(); ++member) {
    u32 vertex = members_[member];
    Arcs arcs = tile_->view()[vertex];
    for (Arc arc : arcs) {
      u32 other = members_.find(arc.target);
      if (other == kNone || other == member) continue;
      row(0, member)[other / 64] |= Domains::bit(other);
      u32 type = types_.size() > 1 ? types_.find(arc.type) : kNone;
      if (type != kNone) row(type, member)[other / 64] |= Domains::bit(other);
      for (u32 least : bounds_) {
        if (arc.type >= least)
          row(types_.find(least | kOrLater), member)[other / 64] |= Domains::bit(other);
      }
    }
    for (u32 position = 1; position < size_; ++position) {
      u32 type = wanted(position, 0);
      if (label_of(vertex) != labels_[position] || (twins_[position] == 0 && has_failed(vertex)))
        continue;
      if (!type || arcs.has({root, types_[type]}))
        domain(1, position)[member / 64] |= Domains::bit(member);
    }
  }
  images_.assign(size_, root);
  if (!place(1, path)) return false;
  witness_ = images_;
  return true;
}

// Where `path` reaches this position on entry, it is that of a search which paused.
bool CliqueFinder::place(u32 position, std::vector<Decision>& path) {
  if (position == size_) return true;
  if (path.size() < position) path.push_back({position, 0});
  u64* own = domain(position, position);
  for (u32 word = 0; word < words_; ++word) {
    while (own[word]) {
      u32 member = 64 * word + __builtin_ctzll(own[word]);
      if (member >= path[position - 1].vertex) {
        if (!has_colours_for(position)) return false;
        if (member > path[position - 1].vertex) path.resize(position);
        path[position - 1].vertex = member;
        images_[position] = members_[member];
        for (u32 later = position + 1; later < size_; ++later) {
          const u64 *before = domain(position, later),
                    *reached = row(wanted(position, later), member);
          for (u32 at = 0; at < words_; ++at)
            domain(position + 1, later)[at] = before[at] & reached[at];
        }
        if (place(position + 1, path)) return true;
        path.resize(position);
        ++path[position - 1].vertex;
        if (pacer_.is_due()) throw Paused();
      }
      rule_out(position, member);
    }
  }
  return false;
}

// What has failed here fails for the position's twins, and with the member's twins.
void CliqueFinder::rule_out(u32 position, u32 member) {
  u32 twin = first_twins_[members_[member] - first_];
  for (u32 other = 0; other < members_.size(); ++other) {
    if (first_twins_[members_[other] - first_] != twin) continue;
    for (u32 later = position; later < size_; ++later) {
      if (twins_[later] == twins_[position])
        domain(position, later)[other / 64] &= ~Domains::bit(other);
    }
  }
}

// The positions from this one on form a clique, so their domains must need a colour for each.
bool CliqueFinder::has_colours_for(u32 position) {
  uncoloured_.assign(words_, 0);
  for (u32 later = position; later < size_; ++later) {
    u64 any = 0;
    for (u32 word = 0; word < words_; ++word) {
      uncoloured_[word] |= domain(position, later)[word];
      any |= domain(position, later)[word];
    }
    if (!any) return false;
  }
  for (u32 colour = position; colour < size_; ++colour) {
    independent_ = uncoloured_;
    bool used = false;
    for (u32 word = 0; word < words_; ++word) {
      while (independent_[word]) {
        u32 member = 64 * word + __builtin_ctzll(independent_[word]);
        uncoloured_[word] ^= Domains::bit(member);
        independent_[word] ^= Domains::bit(member);
        for (u32 at = word; at < words_; ++at) independent_[at] &= ~row(0, member)[at];
        used = true;
      }
    }
    if (!used) return false;
  }
  return true;
}

}  // namespace oofsg
