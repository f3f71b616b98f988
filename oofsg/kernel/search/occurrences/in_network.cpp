#include "search/occurrences/in_network.h"

#include <unordered_map>

#include "search/occurrences/core_search.h"
#include "shard/alone.h"

namespace oofsg {
namespace {

// Goes through the vertices once, and asks each about all candidates that can start there. So a
// network on disk is read in its order, however many candidates there are.
class CandidateOccurrences {
 public:
  CandidateOccurrences(const Plan& plan, Pacer& pacer)
      : plan_(plan), pacer_(pacer), tally_(plan.size()), found_(plan.size()) {
    const Kind& kind = kind_of(plan.alphabet);
    Code code;
    for (u32 node = 0; node < plan.size(); ++node) {
      require(plan.roles[node] != Role::kWildcard, "a count of occurrences has no wildcards");
      if (!plan.is_candidate(node)) continue;
      pacer.check();
      plan.tree.spell(node, code);
      Conditions whole = kind.conditions(code, Reading::kWhole);
      Conditions beginning = kind.conditions(code, Reading::kBeginning);
      if (kind.may_report(code)) ask(node, {code, plan.alphabet, whole}, false);
      if (!kind.may_report(code) || !(beginning == whole))
        ask(node, {code, plan.alphabet, beginning}, true);
    }
  }

  template <class Graph>
  OccurrenceSlice run(Graph& graph, u32 vertex, u32 last, std::string_view remainder) {
    CoreSearch<Graph> search(graph, pacer_);
    u32 asked = 0;  // of the vertex's questions
    if (!remainder.empty()) {
      Reader in(remainder);
      u32 saved = in.value<u32>();
      require(vertex <= saved && saved < last, "a count lost its place");
      vertex = saved, asked = in.value<u32>(), search.place = in.array<u32>();
    }
    try {
      for (bool has_gained = false; vertex < last; ++vertex, asked = 0) {
        for (list_questions(graph, vertex); asked < own_.size(); ++asked, has_gained = true) {
          if (has_gained && pacer_.is_due()) throw Paused();
          answer(questions_[own_[asked]], vertex, search);
          search.place.clear();
        }
      }
    } catch (const Paused&) {
    }
    Writer out;
    out.value(vertex);
    out.value(asked);
    out.array(search.place);
    return {finish(), last - vertex, std::move(out.data)};
  }

 private:
  struct Question {
    u32 node;
    bool only_whether;  // it occurs as a beginning
    Schedule schedule;
  };

  // A question is filed under the rarest type that its first vertex needs.
  void ask(u32 node, Schedule schedule, bool only_whether) {
    const auto& types = plan_.alphabet.types;
    u32 rarest = *std::min_element(schedule.root_types.begin(), schedule.root_types.end(),
                                   [&](u32 a, u32 b) { return types[a].rank > types[b].rank; });
    by_type_[rarest].push_back(questions_.size());
    questions_.push_back({node, only_whether, std::move(schedule)});
  }

  template <class Graph>
  void list_questions(Graph& graph, u32 vertex) {
    pacer_.check();
    own_.clear();
    for (ArcRange arcs = graph.all(vertex); arcs.size();) {
      u32 type = graph.arcs[arcs.first].type;
      if (auto filed = by_type_.find(type); filed != by_type_.end())
        own_.insert(own_.end(), filed->second.begin(), filed->second.end());
      arcs.first = graph.find(arcs, {kNone, type});
    }
  }

  template <class Search>
  void answer(const Question& question, u32 vertex, Search& search) {
    Count& count = tally_.counts[question.node];
    u64 steps = pacer_.steps;
    if (!question.only_whether) {
      search.count(question.schedule, vertex, found_[question.node]);
    } else if (!count.graphs && found_[question.node].is_zero()) {
      Amount some;
      search.count(question.schedule, vertex, some, true);
      count.graphs = !some.is_zero();
    }
    count.rows += pacer_.steps - steps;
  }

  Tally finish() {
    for (u32 node = 0; node < plan_.size(); ++node) {
      if (found_[node].is_zero()) continue;
      tally_.counts[node].graphs = 1;
      tally_.occurrences[{plan_.tree.up[node], plan_.tree.nodes[node].step.bits()}] = found_[node];
    }
    tally_.instances = pacer_.steps;
    return std::move(tally_);
  }

  const Plan& plan_;
  Pacer& pacer_;
  Tally tally_;
  std::vector<Amount> found_;  // per node
  std::vector<Question> questions_;
  std::unordered_map<u32, std::vector<u32>> by_type_;
  std::vector<u32> own_;  // the questions for the vertex in hand
};

}  // namespace

OccurrenceSlice count_in_network(const Network& network, const Plan& plan, u32 first, u32 last,
                                 std::string_view remainder, Pacer& pacer) {
  require(&network.alphabet == &plan.alphabet && first <= last && last <= network.vertices,
          "a count does not fit its network");
  CandidateOccurrences candidates(plan, pacer);
  return with_arc_lists(network,
                        [&](auto& graph) { return candidates.run(graph, first, last, remainder); });
}

std::vector<u64> count_types_in_network(const Network& network, u32 first, u32 last,
                                        const Pacer& pacer) {
  require(first <= last && last <= network.vertices, "a count does not fit its network");
  const Alphabet& alphabet = network.alphabet;
  bool is_induced = whole_conditions(alphabet).no_other_edges;
  return with_arc_lists(network, [&](auto& graph) {
    auto has_loop = [&](u32 vertex) {
      // A vertex's loops have the smallest types of its label, so they are listed first.
      return graph.has_loops && graph.arcs[graph.all(vertex).first].target == vertex;
    };
    std::vector<u64> counts(alphabet.types.size());
    for (u32 vertex = first; vertex < last; ++vertex) {
      pacer.check();
      ArcRange arcs = graph.all(vertex);
      for (u64 at = arcs.first; at < arcs.last; ++at) {
        auto [target, type] = graph.arcs[at];
        require(type < alphabet.edge_types(), "a network has an edge that was not counted");
        if (is_induced && at == arcs.first && target == vertex)
          ++counts[alphabet.vertex_type(alphabet.types[type].source)];
        if (target < vertex) continue;
        if (is_induced && (graph.edges_between(vertex, target) > 1 ||
                           (target != vertex && (has_loop(vertex) || has_loop(target)))))
          continue;
        ++counts[std::min(type, alphabet.types[type].reverse)];
      }
    }
    return counts;
  });
}

std::string census_of_occurrences(std::string_view census, const Alphabet& alphabet,
                                  const std::vector<u64>& counts) {
  require(counts.size() == alphabet.types.size(), "counts of other edges");
  auto label_of = [&](std::string_view text) {
    u32 label = alphabet.vertex_labels.find(text);
    require(label != kNone, "a census of another run");
    return label;
  };
  auto count_of = [&](std::string_view key, u64 vertices) {
    if (key[0] == kVertexTag)
      return vertices - counts[alphabet.vertex_type(label_of(key.substr(1)))];
    EdgeKeyLabels edge(key);
    u32 type = alphabet.find(label_of(edge.source), key[0] == kEdgeTag,
                             alphabet.edge_labels.find(edge.label), label_of(edge.target));
    require(type != kNone, "a census of another run");
    return counts[std::min(type, alphabet.types[type].reverse)];
  };
  Writer out;
  bool is_induced = whole_conditions(alphabet).no_other_edges;
  for (Reader in(census); !in.done();) {
    auto [support, second, key] = CensusRow::read(in);
    if (key.size() > 1 && key[1] == kAloneMark) continue;
    if (key[0] != kEdgeLabelTag) support = count_of(key, second);
    CensusRow{support, second, key}.write(out);
    if (is_induced && key[0] != kEdgeLabelTag)
      CensusRow{support, second, std::string{key[0], kAloneMark}.append(key.substr(1))}.write(out);
  }
  return std::move(out.data);
}

}  // namespace oofsg
