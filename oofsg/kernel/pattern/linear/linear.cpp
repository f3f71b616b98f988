#include "pattern/linear/linear.h"

#include <algorithm>

namespace oofsg {
namespace {

u32 vertices_added(Step step, const Alphabet& alphabet) {
  LinearStep ends(step, alphabet);
  return ends.new_left + ends.new_right;
}

class LinearCoder : public Coder {
 public:
  Code code_of(const PatternGraph& graph) override {
    std::vector<Step> edges = graph.edges;
    std::sort(edges.begin(), edges.end(), [](Step a, Step b) { return a.bits() < b.bits(); });
    std::vector<u8> present(graph.labels.size());
    auto slot = [&](u32 vertex) -> u32 {
      return 2 * std::count(present.begin(), present.begin() + vertex, 1) + present[vertex];
    };
    Code code;
    for (Step edge : edges) {
      code.emplace_back(slot(edge.from), slot(edge.to), edge.type);
      present[edge.from] = present[edge.to] = 1;
    }
    return code;
  }

  std::vector<u32> symmetries(const Code&) override { return {1}; }
};

class LinearGrowth : public Growth {
 public:
  LinearGrowth(const Alphabet& alphabet, Rules rules) : alphabet_(alphabet), rules_(rules) {}

  void start(const Code& code) override {
    vertices_ = 0;
    for (Step step : code) vertices_ += vertices_added(step, alphabet_);
  }

  // Too many steps could follow to list them, so one wildcard stands for all.
  const std::vector<Extension>& candidates(const Patterns&, u32, bool,
                                           const SubpatternFilter*) override {
    static const std::vector<Extension> everything{{{0, 0, kAnyType}, Role::kWildcard}};
    return everything;
  }

  bool explores(Step step) override {
    return vertices_ + vertices_added(step, alphabet_) <= rules_.max_vertices;
  }

  // A wildcard's steps come sorted, and each gives a pattern of its own.
  const std::vector<Extension>& children(std::vector<Extension>& frequent) override {
    return frequent;
  }

  bool inherits() const override { return false; }

 private:
  const Alphabet& alphabet_;
  Rules rules_;
  u32 vertices_ = 0;
};

class Linear : public Grammar {
 public:
  Step first_step(u32 type, const Alphabet&) const override { return {0, 0, type}; }

  u32 vertices_after(const Step* previous, u32 before, Step step,
                     const Alphabet& alphabet) const override {
    if (step.type == kAnyType) return 0;
    require(!alphabet.is_vertex(step.type), "a linear pattern has a lone vertex");
    u32 least_slot = previous ? previous->from | 1 : 0;
    bool fits = alphabet.types[step.type].joins ? step.from < step.to || step.from % 2 == 0
                                                : step.from == step.to;
    require(fits && least_slot <= step.from && step.from <= step.to && step.to <= 2 * before,
            "a step uses a slot that does not exist");
    return before + vertices_added(step, alphabet);
  }

  void build(const Code& code, const Alphabet& alphabet, PatternGraph& graph) const override {
    graph.labels.clear();
    graph.edges.clear();
    auto insert = [&](u32 position, u32 label) {
      graph.labels.insert(graph.labels.begin() + position, label);
      for (Step& edge : graph.edges) {
        edge.from += edge.from >= position;
        edge.to += edge.to >= position;
      }
    };
    for (Step step : code) {
      LinearStep ends(step, alphabet);
      if (ends.new_left) insert(ends.left, alphabet.types[step.type].source);
      if (ends.new_right) insert(ends.right, alphabet.types[step.type].target);
      graph.edges.emplace_back(ends.left, ends.right, step.type);
    }
  }

  std::unique_ptr<Coder> coder(const Alphabet&, Form) const override {
    return std::make_unique<LinearCoder>();
  }

  std::unique_ptr<Growth> growth(const Alphabet& alphabet, Rules rules) const override {
    return std::make_unique<LinearGrowth>(alphabet, rules);
  }
};

}  // namespace

const Grammar& linear_grammar() {
  static const Linear grammar;
  return grammar;
}

}  // namespace oofsg
