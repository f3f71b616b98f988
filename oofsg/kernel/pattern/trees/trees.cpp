#include "pattern/trees/trees.h"

#include <algorithm>

#include "pattern/connected/bounds_check.h"

namespace oofsg {
namespace {

// Below a new vertex. With more, most would occur nowhere, and a wildcard is the cheaper.
constexpr u32 kMostListedTypes = 24;

bool step_precedes(Step a, Step b) { return a.bits() < b.bits(); }

class RootedCoder : public Coder {
 public:
  explicit RootedCoder(const Alphabet& alphabet) : alphabet_(alphabet) {}

  // Parents must come before their children, and siblings in their order.
  Code code_of(const PatternGraph& graph) override {
    u32 size = graph.labels.size();
    if (graph.edges.size() + 1 != size) return {};
    if (size == 1) return {Step(0, 0, alphabet_.vertex_type(graph.labels[0]))};
    std::vector<Step> into(size);
    std::vector<u32> depths(size);
    for (Step edge : graph.edges) into[edge.to] = edge;
    for (u32 vertex = 1; vertex < size; ++vertex) depths[vertex] = depths[into[vertex].from] + 1;

    std::vector<std::vector<Code>> branches(size);  // from the last child to the first
    for (u32 vertex = size - 1;; --vertex) {
      Code code;
      if (vertex) code.emplace_back(depths[vertex] - 1, depths[vertex], into[vertex].type);
      std::vector<Code> below = std::move(branches[vertex]);
      if (!is_ordered(alphabet_)) std::sort(below.begin(), below.end(), is_smaller);
      for (auto branch = below.rbegin(); branch != below.rend(); ++branch) {
        code.insert(code.end(), branch->begin(), branch->end());
      }
      if (vertex == 0) return code;
      branches[into[vertex].from].push_back(std::move(code));
    }
  }

  std::vector<u32> symmetries(const Code& code) override {
    TreeOutline outline;
    outline.read(code, alphabet_);
    std::vector<u32> alike(outline.parents.size(), 1);
    for (u32 position = 1; position < alike.size() && !is_ordered(alphabet_); ++position) {
      if (outline.repeats(code, position)) alike[position] += alike[outline.previous[position]];
    }
    return alike;
  }

  // A part lacks a leaf, or a root with one child. If edges are paths it may lack an inner vertex
  // too, whose children take its place.
  std::vector<Code> parts(const Code& code, const PatternGraph& whole) override {
    std::vector<Code> found;
    TreeOutline outline;
    outline.read(code, alphabet_);
    if (outline.ends[1] == whole.labels.size()) found.push_back(without(whole, 0));
    for (u32 position = 1; position < whole.labels.size(); ++position) {
      bool is_leaf = outline.ends[position] == position + 1;
      if (outline.repeats(code, position) && (is_leaf || !is_ordered(alphabet_))) {
        position = outline.ends[position] - 1;  // the sibling before gave the same parts
      } else if (is_leaf || may_skip_vertices(alphabet_)) {
        found.push_back(without(whole, position));
      }
    }
    return found;
  }

 private:
  Code without(PatternGraph graph, u32 vertex) {
    auto link = graph.edges.begin() + (vertex ? vertex - 1 : 0);
    u32 parent = link->from;
    graph.edges.erase(link);
    for (Step& edge : graph.edges) {
      if (edge.from != vertex) continue;
      const Type& type = alphabet_.types[edge.type];
      edge.from = parent;
      edge.type = alphabet_.find(graph.labels[parent], true, type.link / 2, type.target);
    }
    graph.drop_lone_vertices();
    return code_of(graph);
  }

  static bool is_smaller(const Code& a, const Code& b) {
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end(), step_precedes);
  }

  const Alphabet& alphabet_;
};

class RootedGrowth : public Growth {
 public:
  RootedGrowth(const Alphabet& alphabet, Rules rules)
      : alphabet_(alphabet), rules_(rules), bounds_(rules.bounds) {}

  void start(const Code& code) override {
    last_ = code.back();
    vertices_ = code.size() + 1;
    outline_.read(code, alphabet_);
    largest_.assign(outline_.path.size(), ~u64{0});
    if (!is_ordered(alphabet_)) find_largest_steps(code);
    if (rules_.bounds) find_depths_within_bounds();
  }

  const std::vector<Extension>& candidates(const Patterns& patterns, u32 index, bool,
                                           const SubpatternFilter*) override {
    steps_.clear();
    if (vertices_ >= rules_.max_vertices) return steps_;
    if (vertices_ == 2) {
      for (u32 depth : {0, 1}) add(depth, kAnyType);
      return steps_;
    }
    // Without the last vertex, a step gives a pattern too, so it was frequent after the parent.
    const Step* first = patterns.extensions.data() + patterns.entries[index].first_extension;
    const Step* end = patterns.extensions.data() + patterns.entries[index].end_extension;
    for (const Step* step = first; step != end && step->from <= last_.from; ++step) {
      add(step->from, step->type);
    }
    add_below_the_last(first, end);
    defer_idle_depths();
    return steps_;
  }

  bool explores(Step) override { return true; }

  const std::vector<Extension>& children(std::vector<Extension>& frequent) override {
    std::sort(frequent.begin(), frequent.end(),
              [](const Extension& a, const Extension& b) { return step_precedes(a.step, b.step); });
    steps_.clear();
    for (const Extension& extension : frequent) {
      if (is_canonical(extension.step) && is_within_bounds(extension.step.from))
        steps_.push_back(extension);
    }
    return steps_;
  }

  bool inherits() const override { return true; }

 private:
  // A subtree that so far copies the one before it must not go on with a larger step than that did.
  void find_largest_steps(const Code& code) {
    u64 largest = ~u64{0};
    for (u32 depth = 1; depth < outline_.path.size(); ++depth) {
      u32 position = outline_.path[depth], previous = outline_.previous[position];
      largest_[depth - 1] = std::min(largest, code[position - 1].bits());
      u32 size = vertices_ - position;
      if (previous != kNone && std::equal(code.end() - size, code.end(), &code[previous - 1])) {
        largest = std::min(largest, code[previous - 1 + size].bits());
      }
    }
    largest_.back() = largest;
  }

  bool is_canonical(Step step) const { return step.bits() <= largest_[step.from]; }

  // A tree that breaks a bound stays out of bounds as it grows.
  void find_depths_within_bounds() {
    std::vector<Step> edges;
    for (u32 at = 1; at < vertices_; ++at) edges.emplace_back(outline_.parents[at], at, 0);
    edges.emplace_back();
    is_within_bounds_.clear();
    for (u32 position : outline_.path) {
      edges.back() = Step(position, vertices_, 0);
      is_within_bounds_.push_back(bounds_.is_met(edges, vertices_ + 1));
    }
  }

  bool is_within_bounds(u32 depth) const { return !rules_.bounds || is_within_bounds_[depth]; }

  void add(u32 depth, u32 type) {
    if (!is_within_bounds(depth)) return;
    if (rules_.shape == Shape::kPath && depth != last_.to &&
        (depth > 0 || outline_.previous[outline_.path[1]] != kNone)) {
      return;
    }
    steps_.push_back(
        {{depth, depth + 1, type}, type == kAnyType ? Role::kWildcard : Role::kUntested});
  }

  void add_below_the_last(const Step* first_inherited, const Step* end_inherited) {
    u32 label = alphabet_.types[last_.type].target;
    if (may_skip_vertices(alphabet_)) {
      // What lies below the last vertex lies below its parent too.
      for (const Step* step = first_inherited; step != end_inherited; ++step) {
        if (step->from != last_.from) continue;
        const Type& above = alphabet_.types[step->type];
        u32 type = alphabet_.find(label, true, above.link / 2, above.target);
        if (type != kNone) add(last_.to, type);
      }
      return;
    }
    u32 first = alphabet_.type_starts[label], end = alphabet_.type_starts[label + 1];
    if (end - first > kMostListedTypes) return add(last_.to, kAnyType);
    while (first < end) add(last_.to, first++);
  }

  // One scan counts all steps at a depth, and the counts of those that are not canonical spare the
  // children candidates. So they are left out only where that saves the scan.
  void defer_idle_depths() {
    bool idle = false;
    for (size_t at = 0; at < steps_.size(); ++at) {
      Step step = steps_[at].step;
      if (at == 0 || steps_[at - 1].step.from != step.from) idle = !is_canonical(step);
      if (idle && step.type != kAnyType) steps_[at].role = Role::kDeferred;
    }
  }

  const Alphabet& alphabet_;
  Rules rules_;
  BoundsCheck bounds_;
  std::vector<u8> is_within_bounds_;  // per depth: whether a step there is
  Step last_{};
  u32 vertices_ = 0;
  TreeOutline outline_;
  std::vector<u64> largest_;  // per depth: the bits of the largest step that is canonical
  std::vector<Extension> steps_;
};

class Rooted : public Grammar {
 public:
  Step first_step(u32 type, const Alphabet& alphabet) const override {
    return {0, !alphabet.is_vertex(type), type};
  }

  u32 vertices_after(const Step* previous, u32 before, Step step,
                     const Alphabet& alphabet) const override {
    if (!previous && alphabet.is_vertex(step.type)) return 1;
    require(step.from <= (previous ? previous->to : 0) && step.to == step.from + 1,
            "a step leaves the rightmost path");
    return step.type == kAnyType ? 0 : std::max<u32>(before, 1) + 1;
  }

  void build(const Code& code, const Alphabet& alphabet, PatternGraph& graph) const override {
    graph.labels.assign(1, alphabet.types[code[0].type].source);
    graph.edges.clear();
    if (alphabet.is_vertex(code[0].type)) return;
    for (Step step : code) {
      u32 parent = graph.edges.size();
      while (parent > 0 && code[parent - 1].to > step.from) parent = graph.edges[parent - 1].from;
      graph.edges.emplace_back(parent, graph.labels.size(), step.type);
      graph.labels.push_back(alphabet.types[step.type].target);
    }
  }

  std::unique_ptr<Coder> coder(const Alphabet& alphabet, Form) const override {
    return std::make_unique<RootedCoder>(alphabet);
  }

  std::unique_ptr<Growth> growth(const Alphabet& alphabet, Rules rules) const override {
    return std::make_unique<RootedGrowth>(alphabet, rules);
  }
};

}  // namespace

const Grammar& tree_grammar(bool ordered) {
  static const Rooted grammars[2];
  return grammars[ordered];
}

void TreeOutline::read(const Code& code, const Alphabet& alphabet) {
  u32 size = alphabet.is_vertex(code[0].type) ? 1 : code.size() + 1;
  parents.assign(size, kNone);
  previous.assign(size, kNone);
  ends.assign(size, size);
  path.assign(1, 0);
  for (u32 position = 1; position < size; ++position) {
    for (; path.size() > code[position - 1].to; path.pop_back()) {
      ends[previous[position] = path.back()] = position;
    }
    parents[position] = path.back();
    path.push_back(position);
  }
}

bool TreeOutline::repeats(const Code& code, u32 position) const {
  auto step_of = [&](u32 at) { return code.begin() + (at - 1); };
  return previous[position] != kNone && std::equal(step_of(previous[position]), step_of(position),
                                                   step_of(position), step_of(ends[position]));
}

}  // namespace oofsg
