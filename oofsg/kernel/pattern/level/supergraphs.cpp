#include "pattern/level/supergraphs.h"

#include <algorithm>
#include <utility>

#include "pattern/level/parts.h"
#include "pattern/trees/trees.h"

namespace oofsg {
namespace {

// A hash that equal patterns share. It sums over the edges, each with the types that meet at its
// ends, so leaving out an edge changes only the terms of its neighbours.
class ShapeHash {
 public:
  explicit ShapeHash(const Alphabet& alphabet) : alphabet_(alphabet) {}

  u64 load(const PatternGraph& graph) {
    graph_ = &graph;
    sums_.assign(graph.labels.size(), 0);
    firsts_.assign(graph.labels.size(), kNone);
    nexts_.resize(2 * graph.edges.size());
    for (u32 end = 0; end < nexts_.size(); ++end) {
      sums_[vertex_at(end)] += weight_at(end);
      nexts_[end] = std::exchange(firsts_[vertex_at(end)], end);
    }
    terms_.resize(graph.edges.size());
    total_ = 0;
    for (u32 edge = 0; edge < terms_.size(); ++edge) total_ += terms_[edge] = term(edge);
    return total_;
  }

  u64 without(u32 gone) {
    u32 from = vertex_at(2 * gone), to = vertex_at(2 * gone + 1);
    sums_[from] -= weight_at(2 * gone);
    sums_[to] -= weight_at(2 * gone + 1);
    u64 total = total_ - terms_[gone];
    for (u32 vertex : {from, to}) {
      for (u32 end = firsts_[vertex]; end != kNone; end = nexts_[end]) {
        u32 other = vertex_at(end ^ 1);
        bool met_twice = other == from || other == to;
        if (end / 2 != gone && !(met_twice && end % 2)) total += term(end / 2) - terms_[end / 2];
      }
      if (from == to) break;
    }
    sums_[from] += weight_at(2 * gone);
    sums_[to] += weight_at(2 * gone + 1);
    return total;
  }

 private:
  // Edge i has the ends 2i and 2i + 1.
  u32 vertex_at(u32 end) const {
    return end % 2 ? graph_->edges[end / 2].to : graph_->edges[end / 2].from;
  }
  u64 weight_at(u32 end) const {
    u32 type = graph_->edges[end / 2].type;
    return mix(0x9E3779B9 + u64{end % 2 ? alphabet_.types[type].reverse : type});
  }
  u64 term(u32 edge) const {
    auto half = [&](u32 end) { return mix(3 * sums_[vertex_at(end)] + weight_at(end)); };
    return mix(half(2 * edge) + half(2 * edge + 1));
  }

  const Alphabet& alphabet_;
  const PatternGraph* graph_ = nullptr;
  std::vector<u64> sums_, terms_;    // per vertex, and per edge
  std::vector<u32> firsts_, nexts_;  // the ends at each vertex, as a linked list
  u64 total_ = 0;
};

// An embedded tree can lose an inner vertex, which changes its edges. Only its labels stay.
u64 label_weight(u32 label) { return mix(0x9E3779B9 + u64{label}); }

u64 labels_hash(const PatternGraph& graph) {
  u64 total = 0;
  for (u32 label : graph.labels) total += label_weight(label);
  return total;
}

}  // namespace

std::vector<std::pair<u32, u64>> best_children(const Patterns& children) {
  std::vector<std::pair<u32, u64>> best;
  for (const Patterns::Entry& child : children.entries) {
    if (best.empty() || best.back().first != child.parent) best.emplace_back(child.parent, 0);
    best.back().second = std::max(best.back().second, child.support);
  }
  return best;
}

void Supergraphs::wait_for(const Patterns& smaller, Mask mask) {
  require(&smaller.alphabet == &alphabet_, "patterns of another run");
  smaller.check_range(0, smaller.size(), mask);
  ShapeHash hash(alphabet_);
  Code code;
  PatternGraph graph;
  u32 linked = waiting_.size();
  for (u32 index = 0; index < smaller.size(); ++index) {
    if (!included(mask, index)) continue;
    smaller.spell(index, code);
    require(codes_.add(code_as_text(code)) == waiting_.size(), "a level repeats a pattern");
    alphabet_.spelling.build(code, alphabet_, graph);
    u64 shape = is_embedded(alphabet_) ? labels_hash(graph) : hash.load(graph);
    u64 support = smaller.entries[index].support;
    waiting_.push_back({key_of(shape, support), support, 0, kNone});
  }
  while (slots_.size() < 2 * waiting_.size()) {
    slots_.assign(2 * slots_.size(), kNone);
    marks_.assign(slots_.size(), 0);
    linked = 0;
  }
  for (; linked < waiting_.size(); ++linked) {
    Waiting& own = waiting_[linked];
    size_t slot = own.key & (slots_.size() - 1);
    own.next = std::exchange(slots_[slot], linked);
    marks_[slot] |= 1 << (own.key >> 61);
  }
}

u64 Supergraphs::take_apart(const Patterns& larger, u32 first, u32 last, Mask mask,
                            const Pacer& pacer) {
  require(&larger.alphabet == &alphabet_, "patterns of another run");
  larger.check_range(first, last, mask);
  auto coder = kind_of(alphabet_).coder(alphabet_, options_.form);
  ShapeHash hash(alphabet_);
  Code code;
  PatternGraph whole, part;
  u64 coded = 0;
  for (u32 index = first; index < last; ++index) {
    if (!included(mask, index)) continue;
    pacer.check();
    u64 support = larger.entries[index].support;
    auto offer_part = [&] {
      if (!part.edges.empty()) offer(coder->code_of(part), support), ++coded;
    };
    larger.spell(index, code);
    alphabet_.spelling.build(code, alphabet_, whole);
    // A code with more steps than edges has parts that only its coder knows.
    if (whole.edges.size() < code.size()) {
      for (const Code& each : coder->parts(code, whole)) offer(each, support), ++coded;
    } else if (whole.edges.size() == 1) {
      for (u32 label : whole.labels) offer({Step(0, 0, alphabet_.vertex_type(label))}, support);
    } else if (options_.by_vertex) {
      for (u32 gone = 0; gone < whole.labels.size(); ++gone) {
        without_vertex(whole, gone, part);
        offer_part();
      }
    } else if (is_embedded(alphabet_)) {
      u64 all = labels_hash(whole);
      auto may_go = [&](u32 label) { return is_wanted(all - label_weight(label), support); };
      if (std::none_of(whole.labels.begin(), whole.labels.end(), may_go)) continue;
      for (const Code& each : coder->parts(code, whole)) offer(each, support), ++coded;
    } else {
      hash.load(whole);
      for (u32 gone = 0; gone < whole.edges.size(); ++gone) {
        if (!is_wanted(hash.without(gone), support)) continue;
        without_edge(whole, gone, part);
        offer_part();
      }
    }
  }
  return coded;
}

std::vector<u64> Supergraphs::found() const {
  std::vector<u64> supports;
  for (const Waiting& each : waiting_) supports.push_back(each.best);
  return supports;
}

// Where only an equal support will do, that is a part of the key.
u64 Supergraphs::key_of(u64 shape, u64 support) const {
  return mix(shape + (options_.share == 1 && options_.never_larger) * support);
}

// The share is rounded, so the caller decides exactly, and both bounds here leave a margin.
bool Supergraphs::is_wanted(u64 shape, u64 support) const {
  constexpr double kMargin = 1e-3;
  u64 key = key_of(shape, support);
  size_t slot = key & (slots_.size() - 1);
  if (!(marks_[slot] >> (key >> 61) & 1)) return false;
  for (u32 at = slots_[slot]; at != kNone; at = waiting_[at].next) {
    const Waiting& own = waiting_[at];
    if (own.key != key || (options_.never_larger && support > own.support)) continue;
    u64 best = __atomic_load_n(&own.best, __ATOMIC_RELAXED);
    double needed = options_.share * own.support;
    if (support > best && support >= needed - kMargin && best < needed + kMargin) return true;
  }
  return false;
}

void Supergraphs::offer(const Code& part, u64 support) {
  u32 number = part.empty() ? kNone : codes_.find(code_as_text(part));
  if (number == kNone) return;
  u64 *best = &waiting_[number].best, seen = __atomic_load_n(best, __ATOMIC_RELAXED);
  while (seen < support && !__atomic_compare_exchange_n(best, &seen, support, true,
                                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
  }
}

}  // namespace oofsg
