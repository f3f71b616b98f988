#include "pattern/closed/bounded_parts.h"

#include "base/union_find.h"
#include "pattern/level/parts.h"

namespace oofsg {
namespace {

// With its support and its slots in a dictionary, while those grow.
size_t bytes_of_a_part(const Code& code) { return 2 * code.size() * sizeof(Step) + 48; }

}  // namespace

BoundedParts::BoundedParts(const Alphabet& alphabet, Form form, SizeLimits limits, Bounds bounds)
    : alphabet_(alphabet),
      form_(form),
      limits_(limits),
      bounds_(bounds),
      check_(bounds),
      coder_(kind_of(alphabet).coder(alphabet, form)) {}

void BoundedParts::add(const Patterns& patterns, Mask mask, size_t most_bytes) {
  require(&patterns.alphabet == &alphabet_, "patterns of another run");
  patterns.check_range(0, patterns.size(), mask);
  Code code;
  PatternGraph graph;
  for (u32 index = 0; index < patterns.size(); ++index) {
    if (!included(mask, index)) continue;
    patterns.spell(index, code);
    alphabet_.spelling.build(code, alphabet_, graph);
    require(!graph.edges.empty(), "a lone vertex has no parts");
    add(code, graph, patterns.entries[index].support, most_bytes);
  }
}

void BoundedParts::add(const Code& code, const PatternGraph& graph, u64 support,
                       size_t most_bytes) {
  bool has_arrived = is_within(graph);
  PartLayer& layer = has_arrived ? arrived_ : layers_[code.size()];
  if (!layer.add(code, support)) return;
  if (!has_arrived) layer.steps += code.size() * (cuts(graph).empty() ? code.size() : cuts_.size());
  if ((bytes_ += bytes_of_a_part(code)) > most_bytes) throw Overflow();
}

u32 BoundedParts::layers_left() const { return layers_.size(); }

void BoundedParts::descend(size_t most_bytes, const Pacer& pacer) {
  require(!layers_.empty(), "no layer is left");
  PartLayer top = std::move(layers_.rbegin()->second);
  layers_.erase(std::prev(layers_.end()));
  Code code;
  PatternGraph whole;
  for (u32 number = 0; number < top.supports.size(); ++number) {
    code_from_text(top.codes.texts()[number], code);
    alphabet_.spelling.build(code, alphabet_, whole);
    is_within(whole);
    std::vector<Cut> own = cuts(whole);
    // All vertices of too low a degree must go, so they go at once.
    std::vector<u8> is_thin;
    for (u32 degree : check_.links.degrees) is_thin.push_back(degree < bounds_.min_degree);
    for (size_t at = 0; at < (own.empty() ? whole.edges.size() : own.size()); ++at) {
      pacer.check();
      auto is_cut = [&](size_t edge) {
        u32 from = whole.edges[edge].from, to = whole.edges[edge].to;
        if (own.empty()) return edge == at;
        auto [a, b] = own[at];
        return is_thin[from] || is_thin[to] || (from == a && (b == kNone || to == b)) ||
               (to == a && (b == kNone || from == b));
      };
      add_components(whole, is_cut, top.supports[number], most_bytes);
    }
  }
  bytes_ -= top.supports.size() * bytes_of_a_part(code);
}

bool BoundedParts::is_within(const PatternGraph& graph) {
  return check_.is_met(graph.edges, graph.labels.size()) && graph.edges.size() <= limits_.edges &&
         graph.labels.size() <= limits_.vertices;
}

const std::vector<BoundedParts::Cut>& BoundedParts::cuts(const PatternGraph& graph) {
  const Links& links = check_.links;
  auto [least, most] = std::minmax_element(links.degrees.begin(), links.degrees.end());
  cuts_.clear();
  if (*least < bounds_.min_degree) {
    cuts_.emplace_back(least - links.degrees.begin(), kNone);
  } else if (*most > bounds_.max_degree) {
    u32 hub = most - links.degrees.begin();
    for (u32 other = 0; cuts_.size() <= bounds_.max_degree; ++other) {
      if (links.joins(hub, other)) cuts_.emplace_back(hub, other);
    }
  } else if (auto [a, b] = check_.far_pair(); a != kNone) {
    cuts_ = {{a, kNone}, {b, kNone}};
  } else if (graph.labels.size() > limits_.vertices ||
             !bounds_.is_dense(links.count, links.size())) {
    for (u32 vertex = 0; vertex < links.size(); ++vertex) cuts_.emplace_back(vertex, kNone);
  }
  return cuts_;
}

// Positions and edges keep their order, which a rooted tree needs.
template <class IsCut>
void BoundedParts::add_components(const PatternGraph& whole, IsCut is_cut, u64 support,
                                  size_t most_bytes) {
  std::vector<Step> left;
  UnionFind components(whole.labels.size());
  for (size_t edge = 0; edge < whole.edges.size(); ++edge) {
    if (is_cut(edge)) continue;
    left.push_back(whole.edges[edge]);
    components.unite(left.back().from, left.back().to);
  }
  PatternGraph part;
  while (!left.empty()) {
    u32 own = components.find(left[0].from);
    auto is_other = [&](Step edge) { return components.find(edge.from) != own; };
    auto first = std::stable_partition(left.begin(), left.end(), is_other);
    part.labels = whole.labels;
    part.edges.assign(first, left.end());
    left.erase(first, left.end());
    part.drop_lone_vertices();
    add(coder_->code_of(part), part, support, most_bytes);
  }
}

std::string keep_bounds(const Patterns& patterns, Bounds bounds) {
  BoundsCheck check(bounds);
  std::string mask(patterns.size(), 1);
  Code code;
  PatternGraph graph;
  for (u32 index = 0; index < patterns.size(); ++index) {
    if (!check.can_fail(patterns.tree.nodes[patterns.entries[index].node].depth)) continue;
    patterns.spell(index, code);
    patterns.alphabet.spelling.build(code, patterns.alphabet, graph);
    mask[index] = check.is_met(graph.edges, graph.labels.size());
  }
  return mask;
}

}  // namespace oofsg
