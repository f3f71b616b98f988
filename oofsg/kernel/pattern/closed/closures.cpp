#include "pattern/closed/closures.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace oofsg {

EdgeSets::EdgeSets(const Alphabet& run_alphabet)
    : alphabet(run_alphabet),
      graphs_with(alphabet.edge_types()),
      labels_(alphabet.edge_types()),
      bytes_(128 * size_t{alphabet.edge_types()}) {}

void EdgeSets::add(std::string_view listed) {
  u32 first = kNone;
  for (u32 item : Reader(listed).array<u32>()) {
    if (item == kEndOfGraph) {
      vertices_.push_back(item);
      require(++graphs < kEndOfGraph, "too many graphs");
    } else if (item == kEndOfVertex) {
      require(first != kNone, "a vertex has no edge");
      vertices_.push_back(std::exchange(first, kNone));
    } else {
      require(item < graphs_with.size(), "a graph has an unknown edge");
      if (first == kNone) first = item;
      labels_.unite(first, item);
      if (item <= alphabet.types[item].reverse) graphs_with[item].push_back(graphs);
    }
  }
  require(vertices_.empty() || vertices_.back() == kEndOfGraph, "a graph has no end");
  require(first == kNone, "a vertex has no end");
  bytes_ += 2 * listed.size();
}

bool EdgeSets::finish() {
  std::vector<u32> last_graphs(graphs_with.size(), kNone);
  u32 graph = 0;
  for (u32 item : std::exchange(vertices_, {})) {
    if (item == kEndOfGraph) {
      ++graph;
    } else if (std::exchange(last_graphs[labels_.find(item)], graph) == graph) {
      return false;
    }
  }
  sources.clear();
  for (u32 type = 0; type < graphs_with.size(); ++type) sources.push_back(labels_.find(type));
  return true;
}

ClosureSearch::ClosureSearch(const EdgeSets& sets, Form form, u32 threshold, SizeLimits limits,
                             size_t most_bytes, const std::vector<u32>& place)
    : sets_(sets),
      form_(form),
      threshold_(std::max<u32>(threshold, 1)),
      limits_(limits),
      most_bytes_(most_bytes),
      coder_(kind_of(sets.alphabet).coder(sets.alphabet, form)),
      types_at_(sets.sources.size()),
      barred_(sets.sources.size()),
      bit_of_(sets.graphs, kNone),
      edges_at_(sets.sources.size()),
      listed_for_(sets.sources.size(), kNone),
      positions_(sets.sources.size(), kNone) {
  require(sets.sources.size() == sets.graphs_with.size(), "labels are not known to be unique");
  for (u32 type = 0; type < sets.sources.size(); ++type) {
    if (sets.graphs_with[type].size() < threshold_) continue;
    roots_.push_back(type);
    u32 source = sets.sources[type], target = sets.sources[sets.alphabet.types[type].reverse];
    types_at_[source].push_back(type);
    if (target != source) types_at_[target].push_back(type);
  }
  std::stable_sort(roots_.begin(), roots_.end(), [&](u32 a, u32 b) {
    return sets.graphs_with[a].size() < sets.graphs_with[b].size();
  });

  // A place has the next root and each frame's next edge. The one before led to the next frame.
  for (size_t depth = 0; depth < place.size(); ++depth) {
    bool leads_on = depth + 1 < place.size();
    u32& next = depth ? frames_.back().next : next_root_;
    size_t size = depth ? frames_.back().blanket.size() : roots_.size();
    require(next + leads_on <= place[depth] && place[depth] <= size, "a search lost its place");
    for (; next + leads_on < place[depth]; ++next)
      barred_[depth ? frames_.back().blanket[next].type : roots_[next]] = true;
    require(!leads_on || take_next(), "a search lost its place");
  }
  tried = work = 0;
}

std::vector<u32> ClosureSearch::place() const {
  std::vector<u32> place{next_root_};
  for (const Frame& frame : frames_) place.push_back(frame.next);
  return place;
}

std::vector<ClosedPattern> ClosureSearch::more(u64 most_work, const Pacer& pacer) {
  std::vector<ClosedPattern> found;
  for (most_work += work; work <= most_work && !is_done();) {
    pacer.check();
    if (!frames_.empty() && frames_.back().next == frames_.back().blanket.size()) {
      const Frame& done = frames_.back();
      for (u32 at = done.first_free; at < done.next; ++at) barred_[done.blanket[at].type] = false;
      frames_.pop_back();
      cut_back();
      continue;
    }
    u64 before = work;
    if (take_next()) found.push_back(describe(frames_.back()));
    if (edges_.size() > limits_.edges || vertices_.size() > limits_.vertices)
      work_past_limits += work - before;
  }
  return found;
}

// Tries the top frame's next edge, or the next root. Returns whether that gave a new frame.
bool ClosureSearch::take_next() {
  ++tried;
  Edge edge{};
  bool is_new;
  if (frames_.empty()) {
    start_root(roots_[next_root_++]);
    edge = {root_, u32(sets_.graphs_with[root_].size()), 0};
    is_new = close({bits_, {}, edge.support, 0, 0, 0, 0}, edge);
  } else {
    Frame& top = frames_.back();
    edge = top.blanket[top.next++];
    is_new = close(top, edge);
  }
  // The frames above have this edge in their patterns, so it can be barred already.
  barred_[edge.type] = true;
  if (!is_new) cut_back();
  return is_new;
}

void ClosureSearch::start_root(u32 type) {
  if (root_ != kNone) {
    for (u32 graph : sets_.graphs_with[root_]) bit_of_[graph] = kNone;
  }
  for (u32 label : std::exchange(listed_, {})) edges_at_[label] = std::vector<Edge>();
  const std::vector<u32>& graphs = sets_.graphs_with[root_ = type];
  words_ = (graphs.size() + 63) / 64;
  bits_.assign(words_, 0);
  for (u32 bit = 0; bit < graphs.size(); ++bit) {
    bit_of_[graphs[bit]] = bit;
    bits_[bit / 64] |= u64{1} << bit % 64;
  }
}

// Those that are frequent among the graphs of the root.
const std::vector<ClosureSearch::Edge>& ClosureSearch::edges_at(u32 label) {
  if (std::exchange(listed_for_[label], root_) == root_) return edges_at_[label];
  listed_.push_back(label);
  for (u32 type : types_at_[label]) {
    Edge edge{type, 0, bits_.size()};
    if (3 * sizeof(u64) * bits_.size() > most_bytes_) throw Overflow();
    bits_.resize(edge.graphs + words_);
    for (u32 graph : sets_.graphs_with[type]) {
      u32 bit = bit_of_[graph];
      if (bit != kNone) bits_[edge.graphs + bit / 64] |= u64{1} << bit % 64, ++edge.support;
    }
    work += words_ + sets_.graphs_with[type].size();
    edge.support >= threshold_ ? edges_at_[label].push_back(edge) : bits_.resize(edge.graphs);
  }
  return edges_at_[label];
}

// Adds a frame for the closure of the parent with one more edge, unless it has a barred one.
bool ClosureSearch::close(const Frame& parent, Edge first) {
  Frame frame{parent.graphs, {}, first.support, 0, 0, 0, 0};
  for (u32 word = 0; word < words_; ++word) frame.graphs[word] &= bits_[first.graphs + word];
  reached_.clear();
  if (frames_.empty()) reach(sets_.sources[first.type]);
  size_t inherited = parent.blanket.size();
  for (size_t at = 0; at < inherited + reached_.size(); ++at) {
    Edge edge = at < inherited ? parent.blanket[at] : reached_[at - inherited];
    edge.support = 0;
    for (u32 word = 0; word < words_; ++word)
      edge.support += __builtin_popcountll(frame.graphs[word] & bits_[edge.graphs + word]);
    work += words_;
    if (edge.support < frame.support) {
      if (edge.support >= threshold_) frame.blanket.push_back(edge);
      continue;
    }
    if (barred_[edge.type]) return false;
    edges_.push_back(edge.type);
    reach(sets_.sources[edge.type]);
    reach(sets_.sources[sets_.alphabet.types[edge.type].reverse]);
  }
  if (edges_.size() > kMaxEdges) throw Overflow();
  auto order = [&](Edge edge) { return std::tuple(!barred_[edge.type], edge.support, edge.type); };
  std::sort(frame.blanket.begin(), frame.blanket.end(),
            [&](Edge a, Edge b) { return order(a) < order(b); });
  for (Edge edge : frame.blanket) frame.first_free += barred_[edge.type];
  frame.next = frame.first_free;
  frame.edges = edges_.size();
  frame.vertices = vertices_.size();
  frames_.push_back(std::move(frame));
  return true;
}

// An edge to a vertex that the pattern has already was met from that end.
void ClosureSearch::reach(u32 label) {
  if (positions_[label] != kNone) return;
  for (Edge edge : edges_at(label)) {
    u32 target = sets_.sources[sets_.alphabet.types[edge.type].reverse];
    if (positions_[sets_.sources[edge.type]] == kNone && positions_[target] == kNone)
      reached_.push_back(edge);
  }
  positions_[label] = vertices_.size();
  vertices_.push_back(label);
}

// To the pattern of the top frame.
void ClosureSearch::cut_back() {
  edges_.resize(frames_.empty() ? 0 : frames_.back().edges);
  for (u32 kept = frames_.empty() ? 0 : frames_.back().vertices; vertices_.size() > kept;
       vertices_.pop_back()) {
    positions_[vertices_.back()] = kNone;
  }
}

ClosedPattern ClosureSearch::describe(const Frame& frame) {
  constexpr u64 kWorkPerEdge = 300, kWorkToLand = 3000;
  const std::vector<Type>& types = sets_.alphabet.types;
  PatternGraph graph;
  for (u32 label : vertices_) graph.labels.push_back(types[label].source);
  for (u32 type : edges_) {
    graph.edges.emplace_back(positions_[sets_.sources[type]],
                             positions_[sets_.sources[types[type].reverse]], type);
  }
  u32 best = 0;
  for (Edge edge : frame.blanket) best = std::max(best, edge.support);
  work += kWorkToLand + kWorkPerEdge * edges_.size();
  return {key_of(coder_->code_of(graph), form_), frame.support, best,
          limits_.reached_by(edges_.size(), vertices_.size())};
}

}  // namespace oofsg
