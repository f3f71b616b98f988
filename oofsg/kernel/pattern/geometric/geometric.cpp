#include "pattern/geometric/geometric.h"

#include "pattern/geometric/arranger.h"

namespace oofsg {
namespace {

Step pair_after(Step step, u32 type) {
  return ends_a_point(step) ? Step(0, step.to + 1, type) : Step(step.from + 1, step.to, type);
}

// False if the edges are not between two points each, in a window, and at most one for a pair.
bool load_points(Arranger& arranger, std::vector<u32>& labels, const std::vector<Step>& edges,
                 const Alphabet& alphabet, const WindowTypes& types) {
  for (Step edge : edges) {
    labels[edge.from] = alphabet.types[edge.type].source;
    labels[edge.to] = alphabet.types[edge.type].target;
  }
  arranger.start(labels);
  for (Step edge : edges) {
    u32 window = types.window(edge.type);
    bool is_new = edge.from != edge.to && arranger.window(edge.from, edge.to) == kNone;
    if (window == kNone || !is_new) return false;
    arranger.set(edge.from, edge.to, window);
  }
  return true;
}

class GeometricCoder : public Coder {
 public:
  GeometricCoder(const Alphabet& alphabet, const Windows& windows)
      : alphabet_(alphabet), types_(alphabet, windows) {}

  Code code_of(const PatternGraph& graph) override {
    size_t size = graph.labels.size();
    if (size < 2 || 2 * graph.edges.size() != size * (size - 1)) return {};
    labels_.resize(size);
    if (!load_points(arranger_, labels_, graph.edges, alphabet_, types_)) return {};
    const std::vector<u32>& order = arranger_.smallest_order();
    Code code;
    for (u32 to = 1; to < size; ++to) {
      for (u32 from = 0; from < to; ++from) {
        u32 a = order[from], b = order[to];
        code.emplace_back(from, to, types_.type(labels_[a], arranger_.window(a, b), labels_[b]));
      }
    }
    return code;
  }

  std::vector<u32> symmetries(const Code& code) override {
    labels_.resize(code.back().to + 1);
    load_points(arranger_, labels_, code, alphabet_, types_);
    return arranger_.symmetries();
  }

 private:
  const Alphabet& alphabet_;
  WindowTypes types_;
  Arranger arranger_;
  std::vector<u32> labels_;
};

class GeometricGrowth : public Growth {
 public:
  GeometricGrowth(const Alphabet& alphabet, const Windows& windows, Rules rules,
                  bool wants_supergraphs)
      : alphabet_(alphabet),
        types_(alphabet, windows),
        most_points_(rules.max_vertices),
        wants_supergraphs_(wants_supergraphs) {}

  void start(const Code& code) override { code_ = code; }

  // Few of the windows that could follow ever occur, so one wildcard stands for all.
  const std::vector<Extension>& candidates(const Patterns& patterns, u32 index, bool,
                                           const SubpatternFilter*) override {
    Step next = pair_after(code_.back(), kAnyType);
    Standing standing = standing_of(patterns.entries[index]);
    chosen_.clear();
    if (!explores(next) || standing == Standing::kSupergraph) return chosen_;
    chosen_.push_back({next, Role::kWildcard});
    if (wants_supergraphs_ && standing == Standing::kBest)
      chosen_.push_back({next, Role::kDeferred});
    return chosen_;
  }

  bool explores(Step step) override { return step.to < most_points_; }

  const std::vector<Extension>& children(std::vector<Extension>& frequent) override {
    auto row_of = [&](const Extension& each) {
      return std::pair(alphabet_.types[each.step.type].target, types_.window(each.step.type));
    };
    std::sort(frequent.begin(), frequent.end(),
              [&](const Extension& a, const Extension& b) { return row_of(a) < row_of(b); });
    chosen_.clear();
    for (const Extension& extension : frequent) {
      code_.push_back(extension.step);
      labels_.resize(extension.step.to + 1);
      if (load_points(arranger_, labels_, code_, alphabet_, types_) && arranger_.may_be_smallest())
        chosen_.push_back(extension);
      code_.pop_back();
    }
    return chosen_;
  }

  bool inherits() const override { return false; }

 private:
  const Alphabet& alphabet_;
  WindowTypes types_;
  u32 most_points_;
  bool wants_supergraphs_;
  Arranger arranger_;
  Code code_;
  std::vector<u32> labels_;
  std::vector<Extension> chosen_;
};

}  // namespace

WindowTypes::WindowTypes(const Alphabet& alphabet, const Windows& windows)
    : alphabet_(alphabet), labels_(windows.size(), kNone) {
  for (u32 label = 0; label < alphabet.edge_labels.texts().size(); ++label) {
    windows_.push_back(windows.named(alphabet.edge_labels.texts()[label]));
    if (windows_.back() != kNone) labels_[windows_.back()] = label;
  }
}

u32 GeometricGrammar::vertices_after(const Step* previous, u32 before, Step step,
                                     const Alphabet& alphabet) const {
  require(step.type == kAnyType || !alphabet.is_vertex(step.type), "a pattern has a lone point");
  require(!previous || before > 0, "a code goes on after a probe");
  bool is_probe = previous && ends_a_point(*previous) && step.from < step.to && step.to < before;
  if (is_probe) return 0;
  require(step == (previous ? pair_after(*previous, step.type) : Step(0, 1, step.type)),
          "a code skips a pair of points");
  return step.type == kAnyType ? 0 : step.to + 1;
}

void GeometricGrammar::build(const Code& code, const Alphabet& alphabet,
                             PatternGraph& graph) const {
  graph.labels.assign(1, alphabet.types[code[0].type].source);
  for (Step step : code) {
    if (step.from == 0) graph.labels.push_back(alphabet.types[step.type].target);
  }
  graph.edges = code;
}

std::unique_ptr<Coder> GeometricGrammar::coder(const Alphabet& alphabet, Form) const {
  return std::make_unique<GeometricCoder>(alphabet, windows);
}

std::unique_ptr<Growth> GeometricGrammar::growth(const Alphabet& alphabet, Rules rules) const {
  return std::make_unique<GeometricGrowth>(alphabet, windows, rules, wants_supergraphs_);
}

const Windows& windows_of(const Alphabet& alphabet) {
  auto* grammar = dynamic_cast<const GeometricGrammar*>(&alphabet.spelling);
  require(grammar, "these patterns are not geometric");
  return grammar->windows;
}

}  // namespace oofsg
