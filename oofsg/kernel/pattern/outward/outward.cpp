#include "pattern/outward/outward.h"

#include <algorithm>

#include "pattern/connected/keys.h"
#include "pattern/outward/smallest_test.h"

namespace oofsg {
namespace {

// Between two positions, one scan finds all types that occur for the cost of this many counts.
constexpr size_t kMostCountedOutward = 10;

class OutwardGrowth : public Growth {
 public:
  OutwardGrowth(const Alphabet& alphabet, Rules rules)
      : alphabet_(alphabet),
        rules_(rules),
        query_(*rules.query),
        test_(alphabet, query_.size()),
        coder_(kind_of(alphabet).coder(alphabet, Form::kBreadthFirst)) {}

  void start(const Code& code) override {
    code_ = code;
    alphabet_.spelling.build(code, alphabet_, graph_);
    vertices_ = graph_.labels.size();
  }

  const std::vector<Extension>& candidates(const Patterns& patterns, u32 index, bool heavy,
                                           const SubpatternFilter*) override {
    candidates_.clear();
    if (code_.size() < query_.size()) {
      follow_query();
      return candidates_;
    }
    steps_.clear();
    code_.size() == query_.size() ? offer_everything() : inherit(patterns, patterns.entries[index]);
    std::sort(steps_.begin(), steps_.end(), [](Step a, Step b) { return a.bits() < b.bits(); });
    for (auto first = steps_.begin(), last = first; first != steps_.end(); first = last) {
      while (last != steps_.end() && last->from == first->from && last->to == first->to) ++last;
      bool has_wildcard = last[-1].type == kAnyType;
      if (has_wildcard || (rules_.wildcards && size_t(last - first) > kMostCountedOutward)) {
        candidates_.push_back({{first->from, first->to, kAnyType}, Role::kWildcard});
        continue;
      }
      for (; first != last; ++first) {
        bool is_larger = heavy && verdict_with(*first) == SmallestAfterQuery::kLarger;
        candidates_.push_back({*first, is_larger ? Role::kDeferred : Role::kUntested});
      }
    }
    return candidates_;
  }

  bool explores(Step step) override {
    Step reversed(step.to, step.from, alphabet_.types[step.type].reverse);
    auto is_the_same = [&](Step edge) { return edge == step || edge == reversed; };
    return admits(step) && step.from <= step.to &&
           (code_.size() == query_.size() ||
            BreadthFirst::rank(step) > BreadthFirst::rank(code_.back())) &&
           (step.to == vertices_ || std::none_of(code_.begin(), code_.end(), is_the_same));
  }

  const std::vector<Extension>& children(std::vector<Extension>& frequent) override {
    std::sort(frequent.begin(), frequent.end(), [](auto& a, auto& b) {
      return BreadthFirst::rank(a.step) < BreadthFirst::rank(b.step);
    });
    candidates_.clear();
    for (const Extension& extension : frequent) {
      if (extension.role != Role::kDeferred && is_new(extension.step)) {
        candidates_.push_back(extension);
      }
    }
    return candidates_;
  }

  bool inherits() const override { return true; }

 private:
  // Whether the limits on size and shape allow a step between these positions.
  bool admits(Step step) const {
    if (step.to < vertices_) return rules_.shape == Shape::kAny;
    auto touches = [&](Step edge) { return edge.from == step.from || edge.to == step.from; };
    return vertices_ < rules_.max_vertices &&
           (rules_.shape != Shape::kPath || std::count_if(code_.begin(), code_.end(), touches) < 2);
  }

  // The steps that are not counted keep every position's column in the stored instances.
  void follow_query() {
    Step next = query_[code_.size()];
    if (!admits(next)) return;
    candidates_.push_back({next, Role::kUntested});
    for (u32 position = 0; position < vertices_; ++position) {
      u32 last_type = alphabet_.type_starts[graph_.labels[position] + 1] - 1;
      u32 to = alphabet_.types[last_type].joins ? vertices_ : position;
      Step unused(position, to, last_type);
      if (!(unused == next)) candidates_.push_back({unused, Role::kDeferred});
    }
    std::sort(candidates_.begin(), candidates_.end(),
              [](auto& a, auto& b) { return a.step.bits() < b.step.bits(); });
  }

  void offer(Step step) {
    if (step.from < vertices_ && explores(step)) steps_.push_back(step);
  }

  void offer_all(u32 from, u32 to) {
    if (!admits({from, to, kAnyType})) return;
    const Type* types = alphabet_.types.data();
    const Type* first = types + alphabet_.type_starts[graph_.labels[from]];
    const Type* last = types + alphabet_.type_starts[graph_.labels[from] + 1];
    const Type* loops_end = std::partition_point(first, last, [](auto& t) { return !t.joins; });
    (from == to ? last : first) = loops_end;
    if (rules_.wildcards && to == vertices_ && size_t(last - first) > kMostCountedOutward) {
      steps_.emplace_back(from, to, kAnyType);
      return;
    }
    for (; first != last; ++first) {
      if (to == vertices_ || first->target == graph_.labels[to])
        offer({from, to, u32(first - types)});
    }
  }

  void offer_everything() {
    for (u32 from = 0; from < vertices_; ++from) {
      for (u32 to = from; to <= vertices_; ++to) offer_all(from, to);
    }
  }

  // A step at an old position must have been frequent there before the last edge was added.
  void inherit(const Patterns& patterns, const Patterns::Entry& entry) {
    u32 before = patterns.tree.vertices[patterns.tree.up[entry.node]], newest = vertices_ - 1;
    for (u32 index = entry.first_extension; index < entry.end_extension; ++index) {
      Step step = patterns.extensions[index];
      if (step.to == before && before < vertices_) {
        if (alphabet_.types[step.type].target == graph_.labels[newest]) offer(step);
        step.to = vertices_;
      }
      offer(step);
    }
    if (before == vertices_) return;
    offer_all(newest, newest);
    offer_all(newest, vertices_);
  }

  SmallestAfterQuery::Verdict verdict_with(Step step) {
    code_.push_back(step);
    auto verdict = test_.test(code_, vertices_ + (step.to == vertices_));
    code_.pop_back();
    return verdict;
  }

  // Codes come here in their order, so of a pattern's unsettled codes the smallest comes first. A
  // repeat in another block costs only work, since it is dropped when the patterns are sorted.
  bool is_new(Step step) {
    if (code_.size() < query_.size()) return true;
    auto verdict = verdict_with(step);
    if (verdict != SmallestAfterQuery::kUnsettled) return verdict == SmallestAfterQuery::kSmallest;
    Code code = code_;
    code.push_back(step);
    PatternGraph graph;
    alphabet_.spelling.build(code, alphabet_, graph);
    size_t known = unsettled_.texts().size();
    return unsettled_.add(key_of(coder_->code_of(graph), Form::kBreadthFirst)) == known;
  }

  const Alphabet& alphabet_;
  Rules rules_;
  const Code& query_;
  SmallestAfterQuery test_;
  std::unique_ptr<Coder> coder_;
  Code code_;
  PatternGraph graph_;
  u32 vertices_ = 0;
  std::vector<Step> steps_;
  std::vector<Extension> candidates_;
  Dictionary unsettled_;  // the keys of the children that the test could not settle
};

}  // namespace

Code query_code(const Patterns& query, const Alphabet& alphabet) {
  require(query.size() == 1, "a query is one pattern");
  const Alphabet& own = query.alphabet;
  Code code;
  PatternGraph graph;
  query.spell(0, code);
  own.spelling.build(code, own, graph);
  require(!graph.edges.empty(), "a query has no edge");
  for (u32& label : graph.labels)
    label = alphabet.vertex_labels.find(own.vertex_labels.texts()[label]);
  for (Step& edge : graph.edges) {
    const Type& type = own.types[edge.type];
    if (type.link % 2) std::swap(edge.from, edge.to);  // An alphabet finds an edge by its source.
    u32 label = alphabet.edge_labels.find(own.edge_labels.texts()[type.link / 2]);
    edge.type = alphabet.find(graph.labels[edge.from], type.joins, label, graph.labels[edge.to]);
    if (edge.type == kNone) return {};
  }
  // A depth-first code closes cycles early, which keeps the instances on the way few.
  return kind_of(alphabet).coder(alphabet, Form::kDepthFirst)->code_of(graph);
}

std::unique_ptr<Growth> outward_growth(const Alphabet& alphabet, Rules rules) {
  return std::make_unique<OutwardGrowth>(alphabet, rules);
}

}  // namespace oofsg
