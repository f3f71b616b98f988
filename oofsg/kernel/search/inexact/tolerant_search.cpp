#include "search/inexact/tolerant_search.h"

#include <tuple>

namespace oofsg {
namespace {

constexpr u32 kPricesForATry = 4;  // so a search is given about the time that its prices would take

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

void TolerantSearch::load() {
  used_.assign(tile_.labels.size(), 0);
  ranks_.resize(used_.size());
  types_ = {};
  for (u32 graph = 0; graph < tile_.tile->graphs.size(); ++graph) {
    seen_.clear();
    Arc last{kNone, kNone};
    for (Arc vertex : tile_.vertices(graph)) {
      ranks_[vertex.target] = vertex.type == last.type ? ranks_[last.target] + 1 : 0;
      last = vertex;
      for (Arc arc : tile_.arcs(vertex.target)) {
        if (vertex.target < arc.target) seen_.push_back(either_way(arc.type));
      }
    }
    std::sort(seen_.begin(), seen_.end());
    for (size_t at = 0; at < seen_.size(); ++at) {
      if (at == 0 || seen_[at] != seen_[at - 1]) types_.arcs.push_back({0, seen_[at]});
      ++types_.arcs.back().target;
    }
    types_.starts.push_back(types_.arcs.size());
  }
}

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
    for (Place& other : order) {
      if (other.position == own.earlier[0].target) other.branches.push_back(order.size());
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

bool TolerantSearch::search(u32 graph, u32 present, Sought wanted) {
  if (orders_.empty()) {
    orders_.resize(code_->size() + 1);
    alphabet_.spelling.build(*code_, alphabet_, pattern_);
    adjacency_.load(pattern_.edges, alphabet_);
    if (pattern_.edges.empty()) adjacency_.starts.assign(2, 0);
    sorted_labels_ = pattern_.labels;
    std::sort(sorted_labels_.begin(), sorted_labels_.end());
    images.resize(adjacency_.size());
    turns_.resize(adjacency_.size());
  }
  Order& order = orders_[present + 1];  // kNone wraps round to the first
  if (order.empty()) order = make_order(present);
  order_ = &order;
  graph_ = graph;
  wanted_ = wanted;
  found_ = tries_left_ = 0;
  for (auto from = sorted_labels_.begin(), to = from; from != sorted_labels_.end(); from = to) {
    to = std::upper_bound(from, sorted_labels_.end(), *from);
    size_t needed = to - from, labelled = tile_.with_label(graph, *from).size();
    if (labelled < needed) return false;
    tries_left_ += needed * labelled / kPricesForATry + needed;
  }
  note_absent_types();
  if (owed_[0] > most_missing_) return false;
  if (wanted == Sought::kOne) {
    has_prices_ = false;
    if (!place(0, 0, 0) || found_) return found_;
  }
  price_branches();
  return place(0, 0, 0);
}

// Only the first edge of each place counts, so the pattern is priced as a tree, from its leaves.
void TolerantSearch::price_branches() {
  if (prices_.size() < order_->size()) prices_.resize(order_->size());
  has_prices_ = true;
  for (u32 depth = order_->size(); --depth > 0;) {
    pacer_.check();
    const Place& own = (*order_)[depth];
    u32 anywhere = most_missing_ + 1;
    for (Arc vertex : tile_.with_label(graph_, pattern_.labels[own.position])) {
      if (own.keeps_its_edge || anywhere == 1) break;
      anywhere = std::min(anywhere, 1 + price_below(depth, vertex.target));
    }
    prices_[depth].clear();
    for (Arc from : tile_.with_label(graph_, pattern_.labels[own.earlier[0].target])) {
      u32 least = anywhere;
      for (Arc arc : tile_.arcs(from.target).of_type(own.earlier[0].type))
        least = std::min(least, price_below(depth, arc.target));
      prices_[depth].push_back(least);
    }
  }
}

u32 TolerantSearch::price_below(u32 depth, u32 vertex) const {
  u32 price = 0;
  for (u32 branch : (*order_)[depth].branches) price += prices_[branch][ranks_[vertex]];
  return price;
}

// Edges of a type of which the graph has too few are paid for in advance.
void TolerantSearch::note_absent_types() {
  owed_.assign(order_->size() + 1, 0);
  seen_.clear();
  for (u32 depth = order_->size(); depth-- > 0;) {
    owed_[depth] = owed_[depth + 1];
    for (Arc edge : (*order_)[depth].earlier) {
      seen_.push_back(either_way(edge.type));
      Arcs own = types_[graph_].of_type(seen_.back());
      u32 needed = std::count(seen_.begin(), seen_.end(), seen_.back());
      owed_[depth] += own.size() == 0 || own[0].target < needed;
    }
  }
}

// Each candidate is met under the first of its edges from earlier positions that it has. `pending`
// is the price of the unplaced branches that hang on placed vertices.
bool TolerantSearch::place(u32 depth, u32 missing, u32 pending) {
  pacer_.check();
  if (depth == order_->size()) {
    ++found_;
    if (wanted_ == Sought::kEmbeddings) (*take_)(images);
    return wanted_ == Sought::kOne;
  }
  const Place& own = (*order_)[depth];
  u32 edges = own.earlier.size();
  if (has_prices_ && edges) pending -= prices_[depth][ranks_[images[own.earlier[0].target]]];
  u32 spare = most_missing_ - missing - std::max(pending, owed_[depth + 1]);
  u32 most = own.keeps_its_edge ? 0 : std::min(edges, spare);
  for (u32 absent = 0; absent <= most; ++absent) {
    Arcs candidates =
        absent == edges
            ? tile_.with_label(graph_, pattern_.labels[own.position])
            : tile_.arcs(images[own.earlier[absent].target]).of_type(own.earlier[absent].type);
    for (Arc arc : candidates) {
      if (!has_prices_ && tries_left_-- == 0) return true;
      u32 price = has_prices_ ? pending + price_below(depth, arc.target) : 0;
      if (missing + absent + price > most_missing_) continue;
      if (try_vertex(depth, arc.target, absent, missing, price)) return true;
    }
  }
  return false;
}

// A match that breaks the order of twins or of equal branches has a twin match that came earlier.
bool TolerantSearch::try_vertex(u32 depth, u32 vertex, u32 absent, u32 missing, u32 pending) {
  const Place& own = (*order_)[depth];
  u32 twin = tile_.tile->earlier_twin[vertex];
  if (used_[vertex] || (wanted_ == Sought::kOne && twin != kNone && !used_[twin])) return false;
  turns_[depth] = u64{absent} << 32 | vertex;
  if (wanted_ != Sought::kEmbeddings && own.equal_before != kNone &&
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
  if (lacking + std::max(pending, owed_[depth + 1]) > spare ||
      arcs_lacking(adjacency_[own.position], tile_.arcs(vertex)) > spare)
    return false;
  images[own.position] = vertex;
  used_[vertex] = 1;
  bool is_done = place(depth + 1, missing + lacking, pending);
  used_[vertex] = 0;
  return is_done;
}

bool TolerantSearch::finds(u32 graph, u32 present) { return search(graph, present, Sought::kOne); }

Natural TolerantSearch::count_matches(u32 graph) {
  search(graph, kNone, Sought::kCount);
  Natural count{{u32(found_), u32(found_ >> 32)}};
  for (const Place& each : *order_) count.multiply(each.rank);
  return count;
}

void TolerantSearch::list_matches(u32 graph, const TakeImages& take) {
  take_ = &take;
  search(graph, kNone, Sought::kEmbeddings);
}

}  // namespace oofsg
