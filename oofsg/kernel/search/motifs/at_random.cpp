#include "search/motifs/at_random.h"

#include "pattern/kind.h"
#include "search/occurrences/in_graph.h"

namespace oofsg {
namespace {

const std::vector<Arc>& arcs_in_memory(const Network& network) {
  require(!network.cache_bytes, "random networks need the real one in memory");
  return network.arcs;
}

bool is_rarer(const Amount& one, const Amount& other) {
  if (!one.is_huge() && !other.is_huge()) return one.clipped() < other.clipped();
  std::vector<u32> own = one.natural().digits, others = other.natural().digits;
  if (own.size() != others.size()) return own.size() < others.size();
  return std::lexicographical_compare(own.rbegin(), own.rend(), others.rbegin(), others.rend());
}

}  // namespace

std::pair<u64, u64> RandomNetworks::bytes_for(const Network& network) {
  u64 vertices = network.vertices, arcs = network.arc_count;
  bool has_formulas = Graphlets::most_vertices(network.alphabet, arcs);
  constexpr u64 kCensusTables = 30 << 20;
  u64 counting = kCensusTables + 32 * vertices + 16 * arcs;  // The general count copies the graph.
  if (has_formulas) counting = std::max(counting, Graphlets::bytes_for(vertices, arcs));
  return {Switching::bytes_for(vertices, arcs), Switching::bytes_each(vertices, arcs) + counting};
}

RandomNetworks::RandomNetworks(const Network& network, const std::vector<u32>& graph_sizes,
                               u64 seed, const Pacer& pacer)
    : network_(network),
      switching_(network.starts, arcs_in_memory(network), network.alphabet, graph_sizes, pacer),
      seed_(seed) {}

void RandomNetworks::add(const Patterns& patterns, Mask mask) {
  const Alphabet& alphabet = network_.alphabet;
  require(&patterns.alphabet == &alphabet, "patterns of another run");
  patterns.check_range(0, patterns.size(), mask);
  Code code;
  for (u32 index = 0; index < patterns.size(); ++index) {
    if (!included(mask, index)) continue;
    u32 place = supports_.size();
    supports_.push_back(patterns.exact_support(index));
    patterns.spell(index, code);
    if (alphabet.is_vertex(code[0].type)) {
      lone_vertices_.push_back(place);
    } else if (patterns.tree.vertices[patterns.entries[index].node] <=
               Graphlets::most_vertices(alphabet, network_.arc_count)) {
      by_formula_.push_back(place);
      graphlets_.emplace_back(code, alphabet);
      induced_ = kind_of(alphabet).conditions(code, Reading::kWhole).no_other_edges;
    } else {
      by_search_.push_back(place);
      codes_.push_back(code);
    }
  }
}

std::vector<RandomSums> RandomNetworks::count(u64 first, u64 last, Pacer& pacer) const {
  std::vector<RandomSums> sums(supports_.size());
  auto note = [&](u32 place, const Amount& found) {
    sums[place].total += found;
    sums[place].squares += found * found;
    sums[place].at_least += !is_rarer(found, supports_[place]);
  };
  PatternCounter counter(network_.alphabet, codes_);
  std::vector<u32> starts;
  if (!codes_.empty()) starts.assign(network_.starts.begin(), network_.starts.end());
  for (u64 number = first; number < last; ++number) {
    std::vector<Arc> arcs = switching_.draw(seed_, number, Switching::kRounds, pacer);
    for (u32 place : lone_vertices_) note(place, supports_[place]);
    if (!graphlets_.empty()) {
      Graphlets formulas(network_.alphabet, network_.starts, arcs);
      for (size_t at = 0; at < graphlets_.size(); ++at) {
        formulas.count(graphlets_[at].positions, pacer);
        note(by_formula_[at], formulas.occurrences(graphlets_[at], induced_));
      }
    }
    if (codes_.empty()) continue;
    for (u32 vertex = 0; vertex < network_.vertices; ++vertex) {
      std::sort(arcs.begin() + starts[vertex], arcs.begin() + starts[vertex + 1]);
    }
    auto found = counter.count({starts.data(), arcs.data()}, 0, network_.vertices, pacer);
    for (size_t at = 0; at < found.size(); ++at) note(by_search_[at], found[at]);
  }
  return sums;
}

std::vector<std::tuple<u32, u32, std::string>> RandomNetworks::edges_of(u64 number,
                                                                        u32 rounds) const {
  const Alphabet& alphabet = network_.alphabet;
  std::vector<Arc> arcs = switching_.draw(seed_, number, rounds, Pacer());
  std::vector<std::tuple<u32, u32, std::string>> edges;
  for (u32 vertex = 0; vertex < network_.vertices; ++vertex) {
    for (u64 at = network_.starts[vertex]; at < network_.starts[vertex + 1]; ++at) {
      u32 link = alphabet.types[arcs[at].type].link, other = arcs[at].target;
      if (alphabet.direction == Direction::kGiven ? link % 2 == 0 : vertex <= other) {
        edges.emplace_back(vertex, other, alphabet.shown_edge_label(link / 2));
      }
    }
  }
  return edges;
}

}  // namespace oofsg
