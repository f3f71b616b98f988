#include "pattern/marked/marked.h"

#include "pattern/marked/piece_order.h"

namespace oofsg {
namespace {

class MarkedGrowth : public Growth {
 public:
  MarkedGrowth(Rules rules, bool has_edges) : rules_(rules), has_edges_(has_edges) {}

  void start(const Code& code) override { vertices_ = code.back().to + 1; }

  // An induced pattern takes another vertex only once its newest has all its edges.
  const std::vector<Extension>& candidates(const Patterns& patterns, u32 index, bool,
                                           const SubpatternFilter*) override {
    extensions_.clear();
    if (has_edges_)
      extensions_.push_back({{vertices_ - 1, vertices_ - 1, kAnyType}, Role::kWildcard});
    if (vertices_ < rules_.max_vertices && (!has_edges_ || patterns.entries[index].support > 0))
      extensions_.push_back({{vertices_, vertices_, kAnyType}, Role::kWildcard});
    return extensions_;
  }

  bool explores(Step) override { return true; }
  bool inherits() const override { return false; }

  // The join has asked only about canonical codes.
  const std::vector<Extension>& children(std::vector<Extension>& frequent) override {
    constexpr u64 kWeightOfAGraph = 256;  // growing a pattern there costs as much as so many rows
    std::sort(frequent.begin(), frequent.end(), [](const Extension& a, const Extension& b) {
      return std::pair(a.step.to, a.step.bits()) < std::pair(b.step.to, b.step.bits());
    });
    for (Extension& each : frequent) {
      each.count.whole = each.count.rows;
      each.count.rows = kWeightOfAGraph * each.count.graphs;
    }
    return frequent;
  }

 private:
  Rules rules_;
  bool has_edges_;
  u32 vertices_ = 0;
  std::vector<Extension> extensions_;
};

class MultisetCoder : public Coder {
 public:
  explicit MultisetCoder(const Alphabet& alphabet) : alphabet_(alphabet) {}

  Code code_of(const PatternGraph& graph) override {
    std::vector<u32> labels = graph.labels;
    std::sort(labels.begin(), labels.end());
    Code code;
    for (u32 label : labels) code.emplace_back(code.size(), code.size(), mark_of(label, alphabet_));
    return code;
  }

  std::vector<u32> symmetries(const Code& code) override {
    std::vector<u32> factors{1};
    for (size_t at = 1; at < code.size(); ++at)
      factors.push_back(code[at].type == code[at - 1].type ? factors.back() + 1 : 1);
    return factors;
  }

  // All smaller multisets, because those between a pattern and its supergraph may be rare.
  std::vector<Code> parts(const Code& code, const PatternGraph&) override {
    std::vector<Code> found(1);
    size_t latest = 0;  // from here on, the parts have every copy of this label so far
    for (size_t at = 0; at < code.size(); ++at) {
      size_t from = at > 0 && code[at].type == code[at - 1].type ? latest : 0;
      for (latest = found.size(); from < latest; ++from) {
        Code longer = found[from];
        longer.emplace_back(longer.size(), longer.size(), code[at].type);
        found.push_back(std::move(longer));
      }
    }
    found.pop_back();
    return found;
  }

 private:
  const Alphabet& alphabet_;
};

class PiecesCoder : public Coder {
 public:
  explicit PiecesCoder(const Alphabet& alphabet) : alphabet_(alphabet), order_(alphabet) {}

  Code code_of(const PatternGraph& graph) override {
    if (graph.edges.empty() && graph.labels.size() == 1)
      return {Step(0, 0, alphabet_.vertex_type(graph.labels[0]))};
    swappable_.load(graph, alphabet_);
    return order_.smallest(swappable_);
  }

  std::vector<u32> symmetries(const Code& code) override {
    alphabet_.spelling.build(code, alphabet_, part_);
    swappable_.load(part_, alphabet_);
    order_.smallest(swappable_);
    return order_.orbits;
  }

  // Each lacks one vertex.
  std::vector<Code> parts(const Code&, const PatternGraph& graph) override {
    std::vector<Code> found;
    for (u32 gone = 0; gone < graph.labels.size(); ++gone) {
      part_.labels = graph.labels;
      part_.labels.erase(part_.labels.begin() + gone);
      part_.edges.clear();
      for (auto [from, to, type] : graph.edges) {
        if (from != gone && to != gone)
          part_.edges.emplace_back(from - (from > gone), to - (to > gone), type);
      }
      found.push_back(code_of(part_));
    }
    return found;
  }

 private:
  const Alphabet& alphabet_;
  PatternGraph part_;
  SwappableGraph swappable_;
  PieceOrder order_;
};

class MarkedGrammar : public Grammar {
 public:
  explicit MarkedGrammar(bool has_edges) : has_edges_(has_edges) {}

  Step first_step(u32 type, const Alphabet&) const override { return {0, 0, type}; }

  u32 vertices_after(const Step*, u32 before, Step step, const Alphabet& alphabet) const override {
    bool is_vertex = step.from == before;
    require(step.from <= step.to && step.to <= before && step.to + 1u >= before &&
                (is_vertex || has_edges_),
            "a step does not end at the newest position");
    if (step.type == kAnyType) return 0;
    const Type& type = alphabet.types[step.type];
    require(is_vertex == (is_mark(type) || alphabet.is_vertex(step.type)) &&
                type.joins == (step.from != step.to),
            "a step does not fit its type");
    return step.to + 1;
  }

  void build(const Code& code, const Alphabet& alphabet, PatternGraph& graph) const override {
    graph.labels.clear();
    graph.edges.clear();
    for (Step step : code) {
      if (step.from < graph.labels.size()) graph.edges.push_back(step);
      if (step.to == graph.labels.size()) graph.labels.push_back(alphabet.types[step.type].target);
    }
  }

  std::unique_ptr<Coder> coder(const Alphabet& alphabet, Form) const override {
    if (has_edges_) return std::make_unique<PiecesCoder>(alphabet);
    return std::make_unique<MultisetCoder>(alphabet);
  }

  std::unique_ptr<Growth> growth(const Alphabet&, Rules rules) const override {
    return std::make_unique<MarkedGrowth>(rules, has_edges_);
  }

 private:
  bool has_edges_;
};

}  // namespace

const Grammar& multiset_grammar() {
  static const MarkedGrammar grammar(false);
  return grammar;
}

const Grammar& pieces_grammar() {
  static const MarkedGrammar grammar(true);
  return grammar;
}

}  // namespace oofsg
