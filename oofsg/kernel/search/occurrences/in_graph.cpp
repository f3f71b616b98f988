#include "search/occurrences/in_graph.h"

#include <map>

#include "search/occurrences/set_census.h"
#include "search/occurrences/symmetry.h"

namespace oofsg {
namespace {

constexpr u32 kMostRemembered = 1 << 16;  // forms of sets, which with their counters take 20 MB

}  // namespace

// Tells which of the small patterns span a set, and in which of their orbits its first vertex lies.
class PatternCounter::Recogniser {
 public:
  struct Hit {
    u32 place, orbit;  // The place is in the list of small patterns.
    u64 times;
  };

  Recogniser(const PatternCounter& counter, const Small& small, bool is_rooted)
      : alphabet_(counter.alphabet_),
        counter_(counter),
        small_(small),
        is_rooted_(is_rooted),
        spanning_{counter.conditions_.no_other_edges, small.edges},
        coder_(kind_of(alphabet_).coder(alphabet_, Form::kBreadthFirst)),
        parts_(alphabet_, is_rooted) {
    for (u32 place = 0; place < small.patterns.size(); ++place) {
      const Pattern& pattern = counter.patterns_[small.patterns[place]];
      alphabet_.spelling.build(pattern.code, alphabet_, graph_);
      places_.emplace(key_of_graph(), place);
      has_size_[pattern.vertices] = true;
    }
  }

  const std::vector<Hit>& within(const NormalForms& forms, u32 form) {
    if (form >= of_sets_.size()) of_sets_.resize(form + 1);
    if (of_sets_[form]) return *of_sets_[form];
    std::map<std::pair<u32, u32>, u64> times;
    forms.spell(form, set_);
    if (has_size_[set_.labels.size()]) {
      spanning_.for_each(set_, [&](const SmallPattern& part) {
        u32 number = parts_.add(part);
        if (number == of_parts_.size()) of_parts_.push_back(recognise(part));
        for (auto hit : of_parts_[number]) ++times[hit];
      });
    }
    std::vector<Hit>& hits = of_sets_[form].emplace();
    for (auto [hit, count] : times) hits.push_back({hit.first, hit.second, count});
    return hits;
  }

  void forget() { of_sets_.clear(), of_parts_.clear(), parts_.clear(); }

 private:
  std::string key_of_graph() {
    Writer key;
    key.array(coder_->code_of(graph_));
    return std::move(key.data);
  }

  std::vector<std::pair<u32, u32>> recognise(const SmallPattern& part) {
    std::vector<std::pair<u32, u32>> found;
    if (!part.to_graph(alphabet_, graph_)) return found;
    for (auto [known, end] = places_.equal_range(key_of_graph()); known != end; ++known)
      found.emplace_back(known->second, is_rooted_ ? orbit_of_root(known->second) : 0);
    return found;
  }

  // With the two graphs side by side, an automorphism exchanges the root with its orbit's
  // positions.
  u32 orbit_of_root(u32 place) {
    const Pattern& pattern = counter_.patterns_[small_.patterns[place]];
    Code both = pattern.code;
    for (Step edge : graph_.edges)
      both.emplace_back(edge.from + pattern.vertices, edge.to + pattern.vertices, edge.type);
    Adjacency arcs;
    arcs.load(both, alphabet_);
    Symmetry symmetry(arcs, std::vector<u64>(arcs.size()));
    u32 position = 0;
    while (!symmetry.exchanges(pattern.vertices, position)) ++position;
    return position;
  }

  const Alphabet& alphabet_;
  const PatternCounter& counter_;
  const Small& small_;
  bool is_rooted_;
  Spanning spanning_;
  std::unique_ptr<Coder> coder_;
  std::unordered_multimap<std::string, u32> places_;  // by canonical code
  bool has_size_[kMostInASet + 1] = {};
  NormalForms parts_;
  std::vector<std::vector<std::pair<u32, u32>>> of_parts_;
  std::vector<std::optional<std::vector<Hit>>> of_sets_;
  SmallPattern set_;
  PatternGraph graph_;
};

PatternCounter::PatternCounter(const Alphabet& alphabet, const std::vector<Code>& codes)
    : alphabet_(alphabet), conditions_(whole_conditions(alphabet)) {
  for (const Code& code : codes) add(code);
}

u32 PatternCounter::add(Code code) {
  u32 last = 0;
  for (Step step : code) last = std::max<u32>(last, step.to);
  patterns_.push_back({std::move(code), last + 1, {}, {}});
  return patterns_.size() - 1;
}

PatternCounter::Small PatternCounter::small_among(const std::vector<u32>& patterns) const {
  Small small;
  for (u32 number : patterns) {
    const Pattern& pattern = patterns_[number];
    if (pattern.vertices > (conditions_.no_other_edges ? kMostInASet : kMostInASetUnlessInduced))
      continue;
    small.patterns.push_back(number);
    small.vertices = std::max(small.vertices, pattern.vertices);
    small.edges = std::max<u32>(small.edges, pattern.code.size());
  }
  return small;
}

// In the units of `CoreSearch::work`, each of which takes as long as a census needs for ten arcs.
double PatternCounter::allowance(ArcsInMemory& graph, u32 first, u32 last,
                                 const Small& small) const {
  // A census hashes its counters if there are many types, and must first code the patterns.
  constexpr double kArcsPerUnit = 10, kFewEdgeTypes = 16, kForHashing = 30, kPerPattern = 400;
  double arcs = CensusCost(graph, first, last, small.vertices).in_all;
  if (alphabet_.edge_types() > kFewEdgeTypes) arcs *= kForHashing;
  double units = arcs / kArcsPerUnit + kPerPattern * (small.patterns.size() + 10);
  return std::ldexp(patience * units, -int(std::min(defeats_, 4u)));
}

std::vector<Amount> PatternCounter::count(GraphView graph, u32 first, u32 last, Pacer& pacer) {
  std::vector<u32> all(patterns_.size());
  std::iota(all.begin(), all.end(), 0);
  return count(graph, first, last, pacer, all);
}

std::vector<Amount> PatternCounter::count(GraphView graph, u32 first, u32 last, Pacer& pacer,
                                          const std::vector<u32>& patterns) {
  ArcsInMemory lists = arc_lists_of(graph, first, last);
  CoreSearch<ArcsInMemory> search(lists, pacer);
  std::map<u32, Amount> found;
  auto count_one = [&](u32 number) {
    Pattern& pattern = patterns_[number];
    if (!pattern.whole) pattern.whole.emplace(pattern.code, alphabet_, conditions_);
    Amount sum;
    for (u32 vertex = first; vertex < last; ++vertex) search.count(*pattern.whole, vertex, sum);
    found[number] = std::move(sum);
  };

  Small small = small_among(patterns);
  try {
    search.most_work = allowance(lists, first, last, small);
    for (u32 number : small.patterns) count_one(number);
    defeats_ = 0;
  } catch (const TooMuchWork&) {
    ++defeats_;
    SimpleGraph simple(alphabet_, lists, first, last, pacer);
    MarksInMemory view(simple);
    SetCensus<MarksInMemory> census(view, small.vertices, false, kMostRemembered, pacer);
    Recogniser recogniser(*this, small, false);
    std::vector<Amount> sums(small.patterns.size());
    for (u32 vertex = first; vertex < last;) {
      vertex += census.count_from(vertex);
      if (vertex < last && !census.is_full()) continue;
      census.settle();
      census.totals.drain([&](u32 form, const Amount& sets) {
        pacer.check();
        for (auto hit : recogniser.within(census.totals.forms, form))
          sums[hit.place] += sets * hit.times;
      });
      census.totals.forget(), recogniser.forget();
    }
    for (u32 place = 0; place < sums.size(); ++place) found[small.patterns[place]] = sums[place];
  }

  search.most_work = HUGE_VAL;
  std::vector<Amount> counts;
  for (u32 number : patterns) {
    if (!found.count(number)) count_one(number);
    counts.push_back(found[number]);
  }
  return counts;
}

const std::vector<std::pair<u32, Schedule>>& PatternCounter::orbits_of(u32 number) {
  Pattern& pattern = patterns_[number];
  if (!pattern.by_orbit.empty()) return pattern.by_orbit;
  Adjacency arcs;
  arcs.load(pattern.code, alphabet_);
  std::vector<u32> least = least_in_orbits(arcs);
  for (u32 position = 0; position < least.size(); ++position) {
    if (least[position] == position)
      pattern.by_orbit.emplace_back(position,
                                    Schedule(pattern.code, alphabet_, conditions_, position));
  }
  return pattern.by_orbit;
}

std::vector<PatternCounter::AtVertex> PatternCounter::count_orbits(
    GraphView graph, u32 first, u32 last, u32 from, u32 to, Pacer& pacer,
    const std::vector<u32>& patterns) {
  ArcsInMemory lists = arc_lists_of(graph, first, last);
  CoreSearch<ArcsInMemory> search(lists, pacer);
  std::vector<AtVertex> found;
  auto count_one = [&](u32 number) {
    for (const auto& [orbit, schedule] : orbits_of(number)) {
      for (u32 vertex = from; vertex < to; ++vertex) {
        Amount sum;
        search.count(schedule, vertex, sum);
        if (!sum.is_zero()) found.push_back({vertex, number, orbit, std::move(sum)});
      }
    }
  };

  Small small = small_among(patterns);
  try {
    // Each set is met from each of its vertices, and hubs are on the borders.
    double share = 2.0 * small.vertices * (to - from) / (last - first);
    search.most_work = share * allowance(lists, first, last, small);
    for (u32 number : small.patterns) count_one(number);
    defeats_ = 0;
  } catch (const TooMuchWork&) {
    ++defeats_;
    found.clear();
    SimpleGraph simple(alphabet_, lists, first, last, pacer);
    MarksInMemory view(simple);
    SetCensus<MarksInMemory> census(view, small.vertices, true, kMostRemembered, pacer);
    Recogniser recogniser(*this, small, true);
    std::map<std::pair<u32, u32>, Amount> sums;
    for (u32 vertex = from; vertex < to;) {
      bool is_done = census.count_from(vertex);
      census.settle();
      census.totals.drain([&](u32 form, const Amount& sets) {
        pacer.check();
        for (auto hit : recogniser.within(census.totals.forms, form))
          sums[{small.patterns[hit.place], hit.orbit}] += sets * hit.times;
      });
      if (census.is_full()) census.totals.forget(), recogniser.forget();
      if (!is_done) continue;
      for (auto& [at, sum] : sums) found.push_back({vertex, at.first, at.second, std::move(sum)});
      sums.clear();
      ++vertex;
    }
  }

  search.most_work = HUGE_VAL;
  for (u32 number : patterns) {
    if (patterns_[number].vertices > small.vertices) count_one(number);
  }
  return found;
}

}  // namespace oofsg
