#include "search/motifs/at_random.h"

#include "pattern/kind.h"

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
  u64 counting = has_formulas ? Graphlets::bytes_for(vertices, arcs) : 0;
  counting += 24 * vertices;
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
    induced_ = kind_of(alphabet).conditions(code, Reading::kWhole).no_other_edges;
    if (alphabet.is_vertex(code[0].type)) {
      lone_vertices_.push_back(place);
    } else if (patterns.tree.vertices[patterns.entries[index].node] <=
               Graphlets::most_vertices(alphabet, network_.arc_count)) {
      by_formula_.push_back(place);
      graphlets_.emplace_back(code, alphabet);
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
  std::optional<PatternCounter> counter;
  if (!listing_) counter.emplace(network_.alphabet, codes_);
  for (u64 number = first; number < last; ++number) {
    std::vector<u32> others = switching_.draw(seed_, number, Switching::kRounds, pacer);
    for (u32 place : lone_vertices_) note(place, supports_[place]);
    if (!graphlets_.empty()) {
      Graphlets formulas(network_.alphabet, network_.starts, switching_.arcs_of(others));
      for (size_t at = 0; at < graphlets_.size(); ++at) {
        formulas.count(graphlets_[at].positions, pacer);
        note(by_formula_[at], formulas.occurrences(graphlets_[at], induced_));
      }
    }
    if (codes_.empty()) continue;
    auto found = listing_ ? listing_->count(others, pacer) : search(*counter, others, pacer);
    for (size_t at = 0; at < found.size(); ++at) note(by_search_[at], found[at]);
  }
  return sums;
}

std::vector<Amount> RandomNetworks::search(PatternCounter& counter, const std::vector<u32>& others,
                                           Pacer& pacer) const {
  std::vector<u32> starts(network_.starts.begin(), network_.starts.end());
  std::vector<Arc> arcs = switching_.arcs_of(others);
  for (u32 vertex = 0; vertex < network_.vertices; ++vertex) {
    std::sort(arcs.begin() + starts[vertex], arcs.begin() + starts[vertex + 1]);
  }
  return counter.count({starts.data(), arcs.data()}, 0, network_.vertices, pacer);
}

// A search counts a hub's leaves by binomial coefficients, where a listing visits every set of them.
// So the two count one network in turns, with growing allowances, and the first to finish is kept.
bool RandomNetworks::try_listing(u64 most_bytes, bool races, const StopFlag& stop) {
  listing_.reset();
  if (!induced_) return false;
  if (auto made = SetListing::of(switching_, network_.alphabet, codes_, most_bytes, Pacer(&stop))) {
    listing_.emplace(std::move(*made));
  }
  if (!listing_ || !races) return listing_.has_value();
  std::vector<u32> others = switching_.draw(seed_, 0, Switching::kRounds, Pacer(&stop));
  PatternCounter counter(network_.alphabet, codes_);
  for (double seconds = 0.001;; seconds *= 2) {
    for (bool lists : {true, false}) {
      Pacer pacer(&stop);
      pacer.allow_pause_after(seconds);
      try {
        lists ? listing_->count(others, pacer) : search(counter, others, pacer);
      } catch (const Paused&) {
        continue;
      }
      if (!lists) listing_.reset();
      return lists;
    }
  }
}

std::vector<std::tuple<u32, u32, std::string>> RandomNetworks::edges_of(u64 number,
                                                                        u32 rounds) const {
  const Alphabet& alphabet = network_.alphabet;
  std::vector<Arc> arcs = switching_.arcs_of(switching_.draw(seed_, number, rounds, Pacer()));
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
