#include "search/occurrences/whole_census.h"

#include <map>

#include "pattern/connected/keys.h"
#include "search/occurrences/set_census.h"

namespace oofsg {
namespace {

bool is_one_piece(const SmallPattern& pattern) {
  u32 reached = 1;
  for (u32 before = 0; before != reached;) {
    before = reached;
    for (auto edge : pattern.edges) {
      u32 ends = 1 << edge.from | 1 << edge.to;
      if (reached & ends) reached |= ends;
    }
  }
  return reached + 1 == 1u << pattern.labels.size();
}

}  // namespace

// Turns the numbers of sets that induce each graph into the occurrences of the wanted patterns.
//
// A dense set has too many subsets of edges to go through. It hands its number down instead, to the
// patterns with one edge less. What a pattern gets from sets with j more edges has come in j ways.
class PatternSums {
 public:
  PatternSums(const Alphabet& alphabet, Spanning wanted, Form form, const Pacer& pacer)
      : alphabet_(alphabet),
        wanted_(wanted),
        form_(form),
        pacer_(pacer),
        coder_(kind_of(alphabet).coder(alphabet, form)),
        forms_(alphabet, false) {}

  void add(const SmallPattern& set, const Amount& sets) {
    // The patterns on the way down to the limit are not wanted, so there must be few steps to it.
    constexpr u32 kMostInASparseSet = 7, kMostPastTheLimit = 4;
    u32 edges = set.edges.size();
    if (!wanted_.is_induced && wanted_.shape == Shape::kAny && edges > kMostInASparseSet &&
        edges <= wanted_.most_edges + kMostPastTheLimit) {
      if (handed_.size() <= edges) handed_.resize(edges + 1);
      std::vector<Amount>& own = handed_[edges][number_of(set)];
      own.resize(1);
      own[0] += sets;
      return;
    }
    wanted_.for_each(set, [&](const SmallPattern& part) {
      u32 number = number_of(part);
      sums_[number].total += sets;
    });
  }

  std::vector<std::pair<std::string, Amount>> by_key() {
    for (size_t edges = handed_.size(); edges-- > 0;) {
      for (auto& [number, by_more_edges] : handed_[edges]) settle(number, by_more_edges);
    }
    std::vector<std::pair<std::string, Amount>> found;
    for (u32 number = 0; number < sums_.size(); ++number) {
      std::string_view key = keys_.texts()[number];
      if (key.size() / kKeyBytesPerEdge <= wanted_.most_edges)
        found.emplace_back(key, std::move(sums_[number].total));
    }
    return found;
  }

 private:
  struct Sum {
    u32 form;  // any one of its pattern's
    Amount total;
  };

  u32 number_of(const SmallPattern& pattern) {
    pacer_.check();
    u32 form = forms_.add(pattern);
    if (form == numbers_.size()) {
      require(pattern.to_graph(alphabet_, graph_), "a network has an edge that was not counted");
      numbers_.push_back(keys_.add(key_of(coder_->code_of(graph_), form_)));
      if (numbers_.back() == sums_.size()) sums_.push_back({form, 0});
    }
    return numbers_[form];
  }

  void settle(u32 number, std::vector<Amount>& by_more_edges) {
    for (u32 more = 0; more < by_more_edges.size(); ++more) {
      by_more_edges[more].divide(std::max(more, 1u));
      sums_[number].total += by_more_edges[more];
    }
    SmallPattern whole;
    forms_.spell(sums_[number].form, whole);
    for (size_t at = 0; whole.edges.size() > 1 && at < whole.edges.size(); ++at) {
      SmallPattern part = whole;
      part.edges.erase(part.edges.begin() + at);
      if (!is_one_piece(part)) continue;
      std::vector<Amount>& below = handed_[part.edges.size()][number_of(part)];
      below.resize(std::max(below.size(), by_more_edges.size() + 1));
      for (u32 more = 0; more < by_more_edges.size(); ++more)
        below[more + 1] += by_more_edges[more];
    }
  }

  const Alphabet& alphabet_;
  Spanning wanted_;
  Form form_;
  const Pacer& pacer_;
  std::unique_ptr<Coder> coder_;
  NormalForms forms_;
  std::vector<u32> numbers_;  // per form: that of its pattern
  Dictionary keys_;           // per pattern
  std::vector<Sum> sums_;
  // By edges, then by pattern, then by how many more edges the sets have.
  std::vector<std::map<u32, std::vector<Amount>>> handed_;
  PatternGraph graph_;
};

WholeCensus::WholeCensus(const Network& network, u32 vertices, Spanning wanted, Form form, u64 room,
                         u32 threads, const Pacer& pacer)
    : network_(network), vertices_(vertices), wanted_(wanted), form_(form) {
  require(3 <= vertices && vertices <= (wanted.is_induced ? kMostInASet : kMostInASetUnlessInduced),
          "a census cannot have sets of that size");
  // The first is about a second's work. With many types, the patterns are too many to count apart.
  constexpr double kDearStars = 3e8, kHopelessStars = 1e11, kSparse = 8, kFewEdgeTypes = 16;
  with_arc_lists(network, [&](auto& graph) {
    CensusCost cost(graph, 0, network.vertices, vertices);
    bool has_few_types = network.alphabet.edge_types() <= kFewEdgeTypes;
    pays_ =
        cost.mean_degree > kSparse || cost.in_stars < (has_few_types ? kDearStars : kHopelessStars);
    bool fits = SimpleGraph::bytes_for(network.vertices, network.arc_count, threads) <= room;
    if (pays_ && fits && network.vertices)
      copy_.emplace(network.alphabet, graph, 0, network.vertices, pacer);
  });
}

WholeCensus::Slice WholeCensus::count(u32 first, u32 last, std::string_view remainder,
                                      u32 most_forms, Pacer& pacer) const {
  require(first <= last && last <= network_.vertices, "a count does not fit its network");
  std::vector<u32> place;
  if (!remainder.empty()) {
    Reader in(remainder);
    u32 saved = in.value<u32>();
    require(first <= saved && saved < last, "a census lost its place");
    first = saved, place = in.array<u32>();
  }
  if (copy_) {
    MarksInMemory view(*copy_);
    return count_in(view, first, last, place, most_forms, pacer);
  }
  return with_arc_lists(network_, [&](auto& graph) {
    MarksOnDisk view(network_.alphabet, graph);
    return count_in(view, first, last, place, most_forms, pacer);
  });
}

template <class View>
WholeCensus::Slice WholeCensus::count_in(View& view, u32 vertex, u32 last, std::vector<u32> place,
                                         u32 most_forms, Pacer& pacer) const {
  SetCensus<View> census(view, vertices_, false, most_forms, pacer);
  census.place = std::move(place);
  while (vertex < last && census.count_from(vertex)) {
    ++vertex;
    if (pacer.is_due() || census.is_full()) break;
  }
  census.settle();

  PatternSums sums(network_.alphabet, wanted_, form_, pacer);
  SmallPattern set;
  census.totals.drain([&](u32 form, const Amount& sets) {
    census.totals.forms.spell(form, set);
    sums.add(set, sets);
  });

  Writer out;
  out.value(vertex);
  out.array(census.place);
  return {sums.by_key(), last - vertex, std::move(out.data)};
}

}  // namespace oofsg
