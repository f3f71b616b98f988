#include "search/inexact/tolerant_search.h"

#include <tuple>

namespace oofsg {
namespace {

// How many of the wanted arcs a vertex must lack, going by their types alone.
u32 arcs_lacking(Arcs wanted, Arcs own) {
  u32 lacking = 0;
  for (Arc arc : wanted) {
    own.first = own.first_where([=](Arc each) { return each.type >= arc.type; });
    own.size() && own[0].type == arc.type ? void(++own.first) : void(++lacking);
  }
  return lacking;
}

}  // namespace

void TolerantSearch::start(const Code& code) {
  code_ = &code;
  orders_.clear();
}

// For each position of a tree that hangs on the rest of the pattern, a number that equal branches
// share; kNone for the other positions. The two that are placed first count as the rest.
std::vector<u32> TolerantSearch::hanging_branches(u32 first, u32 second) const {
  std::vector<u32> branches(adjacency_.size(), kNone), degrees, leaves;
  auto note = [&](u32 position) {
    if (degrees[position] == 1 && position != first && position != second)
      leaves.push_back(position);
  };
  for (u32 position = 0; position < adjacency_.size(); ++position) {
    degrees.push_back(adjacency_[position].size());
    note(position);
  }
  Dictionary known;
  for (std::vector<u32> key; !leaves.empty(); key.clear()) {
    u32 leaf = leaves.back();
    leaves.pop_back();
    Arc up{};
    for (Arc arc : adjacency_[leaf])
      branches[arc.target] == kNone ? void(up = arc) : key.push_back(branches[arc.target]);
    std::sort(key.begin(), key.end());
    key.push_back(up.type);
    branches[leaf] = known.add({reinterpret_cast<const char*>(key.data()), 4 * key.size()});
    --degrees[up.target];
    note(up.target);
  }
  return branches;
}

// Cycles close as early as they can, and leaves come last, as they seldom decide.
TolerantSearch::Order TolerantSearch::make_order(u32 present) const {
  u32 count = adjacency_.size();
  u32 first = present == kNone ? 0 : (*code_)[present].from;
  u32 second = present == kNone ? kNone : (*code_)[present].to;
  std::vector<u32> branches = hanging_branches(first, second), joined(count);
  std::vector<u8> is_placed(count);
  auto urgency = [&](u32 position) {
    u32 degree = adjacency_[position].size();
    return std::tuple(!is_placed[position] && joined[position] > 0, position == second, degree > 1,
                      joined[position], ~pattern_.labels[position], degree);
  };
  Order order;
  for (u32 next = first; order.size() < count;) {
    Place own{next, {}, next == second, kNone, 1};
    for (Arc arc : adjacency_[next]) {
      ++joined[arc.target];
      if (is_placed[arc.target])
        own.earlier.push_back({arc.target, alphabet_.types[arc.type].reverse});
    }
    for (u32 at = 0; at < order.size() && branches[next] != kNone; ++at) {
      const Place& other = order[at];
      if (branches[other.position] != branches[next]) continue;
      if (other.earlier[0].target != own.earlier[0].target) continue;
      own.equal_before = at;
      ++own.rank;
    }
    order.push_back(std::move(own));
    is_placed[next] = 1;
    for (u32 position = 0; position < count; ++position) {
      if (urgency(position) > urgency(next)) next = position;
    }
  }
  return order;
}

bool TolerantSearch::search(u32 graph, u32 present, Wanted wanted) {
  if (orders_.empty()) {
    orders_.resize(code_->size() + 1);
    alphabet_.spelling.build(*code_, alphabet_, pattern_);
    adjacency_.load(pattern_.edges, alphabet_);
    if (pattern_.edges.empty()) adjacency_.starts.assign(2, 0);
    sorted_labels_ = pattern_.labels;
    std::sort(sorted_labels_.begin(), sorted_labels_.end());
    images.resize(adjacency_.size());
    turns_.resize(adjacency_.size());
    used_.resize(tile_.labels.size());
  }
  Order& order = orders_[present + 1];  // kNone wraps round to the first
  if (order.empty()) order = make_order(present);
  order_ = &order;
  graph_ = graph;
  wanted_ = wanted;
  found_ = 0;
  for (auto from = sorted_labels_.begin(), to = from; from != sorted_labels_.end(); from = to) {
    to = std::upper_bound(from, sorted_labels_.end(), *from);
    if (tile_.with_label(graph, *from).size() < size_t(to - from)) return false;
  }
  return place(0, 0);
}

// Each candidate is met under the first of its edges from earlier positions that it has.
bool TolerantSearch::place(u32 depth, u32 missing) {
  pacer_.check();
  if (depth == order_->size()) {
    ++found_;
    if (wanted_ == Wanted::kEmbeddings) (*take_)(images);
    return wanted_ == Wanted::kOne;
  }
  const Place& own = (*order_)[depth];
  u32 edges = own.earlier.size();
  u32 most = own.keeps_its_edge ? 0 : std::min(edges, most_missing_ - missing);
  for (u32 absent = 0; absent <= most; ++absent) {
    Arcs candidates =
        absent == edges
            ? tile_.with_label(graph_, pattern_.labels[own.position])
            : tile_.arcs(images[own.earlier[absent].target]).of_type(own.earlier[absent].type);
    for (Arc arc : candidates) {
      if (try_vertex(depth, arc.target, absent, missing)) return true;
    }
  }
  return false;
}

// A match that breaks the order of twins or of equal branches has a twin match that came earlier.
bool TolerantSearch::try_vertex(u32 depth, u32 vertex, u32 absent, u32 missing) {
  const Place& own = (*order_)[depth];
  u32 twin = tile_.tile->earlier_twin[vertex];
  if (used_[vertex] || (wanted_ == Wanted::kOne && twin != kNone && !used_[twin])) return false;
  turns_[depth] = u64{absent} << 32 | vertex;
  if (wanted_ != Wanted::kEmbeddings && own.equal_before != kNone &&
      turns_[depth] < turns_[own.equal_before])
    return false;
  u32 lacking = absent;
  for (u32 at = 0; at < own.earlier.size(); ++at) {
    if (at == absent) continue;
    bool has = tile_.arcs(images[own.earlier[at].target]).has({vertex, own.earlier[at].type});
    if (at < absent && has) return false;
    lacking += at > absent && !has;
  }
  u32 spare = most_missing_ - missing;
  if (lacking > spare || arcs_lacking(adjacency_[own.position], tile_.arcs(vertex)) > spare)
    return false;
  images[own.position] = vertex;
  used_[vertex] = 1;
  bool is_done = place(depth + 1, missing + lacking);
  used_[vertex] = 0;
  return is_done;
}

bool TolerantSearch::finds(u32 graph, u32 present) { return search(graph, present, Wanted::kOne); }

Natural TolerantSearch::count_matches(u32 graph) {
  search(graph, kNone, Wanted::kCount);
  Natural count{{u32(found_), u32(found_ >> 32)}};
  for (const Place& each : *order_) count.multiply(each.rank);
  return count;
}

void TolerantSearch::list_matches(u32 graph, const TakeImages& take) {
  take_ = &take;
  search(graph, kNone, Wanted::kEmbeddings);
}

}  // namespace oofsg
