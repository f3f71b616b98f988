#include "search/occurrences/whole_census.h"

#include "pattern/connected/keys.h"
#include "search/occurrences/set_census.h"

namespace oofsg {

WholeCensus::WholeCensus(const Network& network, u32 vertices, Spanning wanted, Form form, u64 room,
                         u32 threads, const Pacer& pacer)
    : network_(network), vertices_(vertices), wanted_(wanted), form_(form) {
  require(3 <= vertices && vertices <= (wanted.is_induced ? kMostInASet : kMostInASetUnlessInduced),
          "a census cannot have sets of that size");
  // The first is about a second's work. With many types, the patterns are too many to count apart.
  constexpr double kDearStars = 3e8, kHopelessStars = 1e11, kSparse = 8, kFewTypes = 16;
  with_arc_lists(network, [&](auto& graph) {
    CensusCost cost(graph, 0, network.vertices, vertices);
    bool has_few_types = network.alphabet.edge_types() <= kFewTypes;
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

  const Alphabet& alphabet = network_.alphabet;
  NormalForms patterns(alphabet, false);
  std::vector<Amount> counts;
  SmallPattern small;
  census.totals.drain([&](u32 form, const Amount& sets) {
    census.totals.forms.spell(form, small);
    wanted_.for_each(small, [&](const SmallPattern& pattern) {
      pacer.check();
      u32 number = patterns.add(pattern);
      if (number == counts.size()) counts.emplace_back();
      counts[number] += sets;
    });
  });

  Writer out;
  out.value(vertex);
  out.array(census.place);
  Slice slice{{}, last - vertex, std::move(out.data)};
  auto coder = kind_of(alphabet).coder(alphabet, form_);
  PatternGraph graph;
  for (u32 number = 0; number < counts.size(); ++number) {
    pacer.check();
    patterns.spell(number, small);
    require(small.to_graph(alphabet, graph), "a network has an edge that was not counted");
    slice.found.emplace_back(key_of(coder->code_of(graph), form_), std::move(counts[number]));
  }
  return slice;
}

}  // namespace oofsg
