#include "pattern/general/too_general.h"

#include <array>
#include <unordered_map>
#include <utility>

#include "pattern/solver/solver.h"
#include "pattern/trees/trees.h"

namespace oofsg {
namespace {

// Colours a pattern's vertices by refinement, with each label taken for its family. A map that only
// makes labels more specific keeps the colours.
class FamilyColours {
 public:
  explicit FamilyColours(const Alphabet& alphabet) : alphabet_(alphabet) {}

  // Returns a hash of the pattern's shape.
  u64 load(const PatternGraph& graph) {
    constexpr int kColourRounds = 3;  // Later ones tell few vertices apart.
    const Generality& order = *alphabet_.generality;
    colours_.clear();
    for (u32 label : graph.labels) {
      u64 place = is_ordered(alphabet_) ? colours_.size() : 0;
      colours_.push_back(mix(place << 32 | (order.vertices.families[label] + 1)));
    }
    for (int round = 0; round < kColourRounds; ++round) {
      sums_.assign(colours_.size(), 0);
      for (Step edge : graph.edges) {
        u64 family = 2 * u64{order.edges.families[alphabet_.types[edge.type].link / 2]} + 1;
        sums_[edge.from] += mix(mix(family + points_back(edge)) + colours_[edge.to]);
        sums_[edge.to] += mix(mix(family + points_on(edge)) + colours_[edge.from]);
      }
      for (size_t at = 0; at < sums_.size(); ++at) colours_[at] = mix(3 * colours_[at] + sums_[at]);
    }
    return std::accumulate(colours_.begin(), colours_.end(), u64{0});
  }

  u64 of(u32 position) const { return colours_[position]; }
  u64 of(Step edge) const {
    return mix(of(edge.from) + points_back(edge)) + mix(of(edge.to) + points_on(edge));
  }

  // Neither holds of an edge that has no direction.
  bool points_back(Step edge) const { return alphabet_.types[edge.type].link % 2; }
  bool points_on(Step edge) const {
    return alphabet_.direction != Direction::kIgnored && !points_back(edge);
  }

 private:
  const Alphabet& alphabet_;
  std::vector<u64> colours_, sums_;
};

// Whether one pattern is another of its size with some labels made more specific.
class SpecificityTest {
 public:
  SpecificityTest(const Alphabet& alphabet, const FamilyColours& colours)
      : alphabet_(alphabet), order_(*alphabet.generality), colours_(colours), solver_(unstopped_) {}

  bool holds(const PatternGraph& specific, const PatternGraph& general) {
    if (specific.labels.size() != general.labels.size()) return false;
    if (holds_in_place(specific, general)) return true;
    if (is_ordered(alphabet_) || general.edges.empty()) return false;
    list_arcs(general);
    kinds_.clear();
    for (const auto& [source, target, kind] : arcs_) kinds_.push_back(kind);
    std::sort(kinds_.begin(), kinds_.end());
    kinds_.erase(std::unique(kinds_.begin(), kinds_.end()), kinds_.end());
    load(general.labels.size(), pattern_,
         [](const ArcKind& a, const ArcKind& b) { return a == b; });
    list_arcs(specific);
    load(specific.labels.size(), graph_, [&](const ArcKind& own, const ArcKind& wanted) {
      return own[0] == wanted[0] && order_.vertices.is_at_or_below(own[1], wanted[1]) &&
             order_.edges.is_at_or_below(own[2], wanted[2]) &&
             order_.vertices.is_at_or_below(own[3], wanted[3]);
    });
    for (u32 image = 0; image < graph_.size(); ++image) {
      if (solver_.embeds(pattern_, 0, graph_, image, path_)) return true;
    }
    return false;
  }

 private:
  // The way in which an arc points, and the labels of its source, its edge and its target. Types do
  // not serve, because those of trees have no reverse.
  using ArcKind = std::array<u32, 4>;

  bool holds_in_place(const PatternGraph& specific, const PatternGraph& general) const {
    auto vertex_fits = [&](u32 a, u32 b) { return order_.vertices.is_at_or_below(a, b); };
    auto edge_fits = [&](Step a, Step b) {
      u32 own = alphabet_.types[a.type].link, wanted = alphabet_.types[b.type].link;
      return a.from == b.from && a.to == b.to && own % 2 == wanted % 2 &&
             order_.edges.is_at_or_below(own / 2, wanted / 2);
    };
    return std::equal(specific.labels.begin(), specific.labels.end(), general.labels.begin(),
                      vertex_fits) &&
           std::equal(specific.edges.begin(), specific.edges.end(), general.edges.begin(),
                      edge_fits);
  }

  void list_arcs(const PatternGraph& graph) {
    constexpr u32 kLoopWay = 2;
    arcs_.clear();
    for (Step edge : graph.edges) {
      u32 from = graph.labels[edge.from], to = graph.labels[edge.to];
      u32 label = alphabet_.types[edge.type].link / 2;
      u32 way = edge.from == edge.to ? kLoopWay : colours_.points_back(edge);
      arcs_.emplace_back(edge.from, edge.to, ArcKind{way, from, label, to});
      if (way == kLoopWay) continue;
      arcs_.emplace_back(edge.to, edge.from, ArcKind{colours_.points_on(edge), to, label, from});
    }
    std::sort(arcs_.begin(), arcs_.end());
  }

  // Each listed arc becomes one for each of `kinds_` that it fits.
  template <class Fits>
  void load(u32 vertices, Adjacency& graph, Fits fits) const {
    graph.starts.assign(1, 0);
    graph.arcs.clear();
    auto next = arcs_.begin();
    for (u32 vertex = 0; vertex < vertices; ++vertex) {
      for (; next != arcs_.end() && std::get<0>(*next) == vertex; ++next) {
        for (u32 kind = 0; kind < kinds_.size(); ++kind) {
          if (fits(std::get<2>(*next), kinds_[kind]))
            graph.arcs.push_back({std::get<1>(*next), kind});
        }
      }
      auto first = graph.arcs.begin() + graph.starts.back();
      std::sort(first, graph.arcs.end());
      graph.arcs.erase(std::unique(first, graph.arcs.end(), [](Arc a, Arc b) { return !(a < b); }),
                       graph.arcs.end());
      graph.starts.push_back(graph.arcs.size());
    }
  }

  const Alphabet& alphabet_;
  const Generality& order_;
  const FamilyColours& colours_;
  Pacer unstopped_;
  Solver solver_;
  std::vector<std::tuple<u32, u32, ArcKind>> arcs_;
  std::vector<ArcKind> kinds_;
  Adjacency pattern_, graph_;
  std::vector<Decision> path_;
};

// A pattern's features are its colours, each with every ancestor of the label there, and numbered
// where they repeat. A more specific pattern has all the features of a more general one, and more.
void list_features(const PatternGraph& graph, const Alphabet& alphabet, FamilyColours& colours,
                   std::vector<u64>& features) {
  const Generality& order = *alphabet.generality;
  colours.load(graph);
  features.clear();
  for (u32 position = 0; position < graph.labels.size(); ++position) {
    for (u32 label : order.vertices.ancestors[graph.labels[position]])
      features.push_back(mix(colours.of(position) + label));
  }
  for (Step edge : graph.edges) {
    for (u32 label : order.edges.ancestors[alphabet.types[edge.type].link / 2])
      features.push_back(mix(colours.of(edge) + label));
  }
  std::sort(features.begin(), features.end());
  u64 previous = 0, repeats = 0;
  for (u64& feature : features) {
    repeats = std::exchange(previous, feature) == feature ? repeats + 1 : 0;
    feature += repeats;
  }
}

u32 count_features(const PatternGraph& graph, const Alphabet& alphabet) {
  u32 count = 0;
  for (u32 label : graph.labels) count += alphabet.generality->vertices.ancestors[label].size();
  for (Step edge : graph.edges)
    count += alphabet.generality->edges.ancestors[alphabet.types[edge.type].link / 2].size();
  return count;
}

// The patterns of one group that are not too general, with a bit set of them for each feature.
class FeatureIndex {
 public:
  void clear() {
    if (!members_.empty()) holders_ = {};
    members_.clear();
  }

  void add(u32 member, const std::vector<u64>& features) {
    size_t place = members_.size();
    members_.push_back(member);
    for (u64 feature : features) {
      std::vector<Word>& words = holders_[feature];
      if (words.empty() || words.back().index != place / 64) words.push_back({place / 64, 0});
      words.back().bits |= u64{1} << place % 64;
    }
  }

  // Whether `test` holds of some member that has all of these features.
  template <class Test>
  bool any_with(const std::vector<u64>& features, Test test) {
    sets_.clear();
    for (u64 feature : features) {
      auto found = holders_.find(feature);
      if (found == holders_.end()) return false;
      sets_.push_back({found->second.data(), found->second.data() + found->second.size()});
    }
    std::sort(sets_.begin(), sets_.end(),
              [](Words a, Words b) { return a.second - a.first < b.second - b.first; });
    for (const Word* word = sets_[0].first; word != sets_[0].second; ++word) {
      u64 bits = word->bits;
      for (auto set = sets_.begin() + 1; bits && set != sets_.end(); ++set) {
        while (set->first != set->second && set->first->index < word->index) ++set->first;
        bits &=
            set->first != set->second && set->first->index == word->index ? set->first->bits : 0;
      }
      for (; bits; bits &= bits - 1) {
        if (test(members_[64 * word->index + __builtin_ctzll(bits)])) return true;
      }
    }
    return false;
  }

 private:
  struct Word {
    size_t index;
    u64 bits;
  };
  using Words = std::pair<const Word*, const Word*>;

  std::vector<u32> members_;
  std::unordered_map<u64, std::vector<Word>> holders_;
  std::vector<Words> sets_;
};

}  // namespace

TooGeneral::TooGeneral(const Alphabet& alphabet, u32 part, u32 parts)
    : alphabet_(alphabet), part_(part), parts_(parts) {
  require(alphabet.generality && part < parts, "no such search for general patterns");
}

void TooGeneral::add(const Patterns& patterns, Mask mask) {
  require(&patterns.alphabet == &alphabet_, "patterns of another run");
  patterns.check_range(0, patterns.size(), mask);
  FamilyColours colours(alphabet_);
  Code code;
  PatternGraph graph;
  for (u32 index = 0; index < patterns.size(); ++index) {
    if (!included(mask, index)) continue;
    patterns.spell(index, code);
    alphabet_.spelling.build(code, alphabet_, graph);
    u64 support = patterns.entries[index].support, key = mix(colours.load(graph) + support);
    if ((key >> 32) % parts_ != part_) continue;
    if (held_.empty()) steps_each_ = code.size();
    require(code.size() == steps_each_, "patterns of several levels");
    held_.push_back(
        {key, support, blocks_, index, u32(held_.size()), count_features(graph, alphabet_)});
    steps_.insert(steps_.end(), code.begin(), code.end());
  }
  ++blocks_;
}

std::vector<std::vector<u32>> TooGeneral::find(const Pacer& pacer) {
  std::sort(held_.begin(), held_.end(), [](const Held& a, const Held& b) {
    return std::tie(a.key, a.support, b.features) < std::tie(b.key, b.support, a.features);
  });
  std::vector<std::vector<u32>> found(blocks_);
  FamilyColours colours(alphabet_);
  SpecificityTest test(alphabet_, colours);
  FeatureIndex kept;
  std::vector<u64> features;
  Code code;
  PatternGraph own, other;
  auto build = [&](const Held& held, PatternGraph& graph) {
    auto first = steps_.begin() + size_t{held.number} * steps_each_;
    code.assign(first, first + steps_each_);
    alphabet_.spelling.build(code, alphabet_, graph);
  };
  auto is_below_own = [&](u32 member) {
    build(held_[member], other);
    return test.holds(other, own);
  };
  for (size_t first = 0, last = 0; first < held_.size(); first = last) {
    while (last < held_.size() && held_[last].key == held_[first].key &&
           held_[last].support == held_[first].support)
      ++last;
    if (held_[first].features == held_[last - 1].features) continue;
    kept.clear();
    for (size_t at = first; at < last; ++at) {
      pacer.check();
      build(held_[at], own);
      list_features(own, alphabet_, colours, features);
      if (kept.any_with(features, is_below_own)) {
        found[held_[at].block].push_back(held_[at].index);
      } else if (held_[at].features > held_[last - 1].features) {
        kept.add(at, features);
      }
    }
  }
  return found;
}

}  // namespace oofsg
