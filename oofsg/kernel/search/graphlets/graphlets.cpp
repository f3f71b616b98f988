#include "search/graphlets/graphlets.h"

#include "search/graphlets/directed.h"

namespace oofsg {
namespace {

// In the order of five::Shape. Each pair of digits is an edge.
constexpr std::string_view kEdgesOfFive[five::kShapes] = {
    "01 02 03 04",                    // star
    "01 02 03 34",                    // fork
    "01 12 23 34",                    // path
    "01 12 02 03 04",                 // cricket
    "01 12 02 03 34",                 // tadpole
    "01 12 02 03 14",                 // bull
    "01 12 23 03 04",                 // banner
    "01 12 23 34 04",                 // cycle
    "01 12 02 03 34 04",              // bowtie
    "01 02 12 03 13 24",              // kite
    "01 02 12 03 13 04",              // dart
    "01 12 23 03 04 14",              // house
    "02 03 04 12 13 14",              // two by three
    "02 03 04 12 13 14 01",           // book
    "01 02 03 12 13 23 04",           // tailed clique
    "01 02 03 04 12 23 34",           // fan
    "02 03 04 12 13 14 23",           // two by three and edge
    "01 02 03 12 13 23 04 14",        // capped clique
    "01 02 03 04 12 23 34 14",        // wheel
    "01 02 03 04 12 13 14 23 24",     // almost a clique
    "01 02 03 04 12 13 14 23 24 34",  // clique
};

u32 bit_of_edge(u32 from, u32 to, bool directed) {
  u32 place = place_of_pair(std::min(from, to), std::max(from, to));
  return 1u << (directed ? 2 * place + (from > to) : place);
}

bool points_back(u32 type, const Alphabet& alphabet) { return alphabet.types[type].link & 1; }

// Each order of the positions gives every copy one embedding.
void add_embeddings(std::vector<WideCount>& table, u32 positions, std::string_view edges,
                    WideCount copies) {
  table.resize(size_t{1} << positions * (positions - 1) / 2);
  u32 order[] = {0, 1, 2, 3, 4};
  do {
    u32 bits = 0;
    for (size_t at = 0; at < edges.size(); at += 3) {
      bits |= bit_of_edge(order[edges[at] - '0'], order[edges[at + 1] - '0'], false);
    }
    table[bits] += copies;
  } while (std::next_permutation(order, order + positions));
}

// By inclusion and exclusion, one pair after another: the embeddings in which a pair has no link
// are those in which it may have any, less those in which it has one. Only the entries of connected
// patterns mean anything, and those depend on no others.
void keep_induced(std::vector<WideCount>& table, u32 bits_per_pair) {
  using Wrapping = unsigned __int128;
  for (size_t low = 1; low < table.size(); low <<= bits_per_pair) {
    size_t high = low << bits_per_pair;
    for (WideCount* apart = table.data(); apart < table.data() + table.size(); apart += high) {
      for (size_t link = low; link < high; link += low) {
        for (size_t rest = 0; rest < low; ++rest) apart[rest] -= Wrapping(apart[link + rest]);
      }
    }
  }
}

}  // namespace

Graphlet::Graphlet(const Code& code, const Alphabet& alphabet) {
  for (Step step : code) positions = std::max<u32>(positions, std::max(step.from, step.to) + 1);
  require(positions >= 2 && positions <= Graphlets::most_vertices(alphabet, 0),
          "the formulas cannot count this pattern");
  bool directed = alphabet.direction == Direction::kGiven;
  u32 order[] = {0, 1, 2, 3, 4};
  do {
    u32 bits = 0;
    for (Step step : code) {
      u32 from = order[step.from], to = order[step.to];
      require(from != to && step.type < alphabet.edge_types(), "a graphlet has no loop");
      if (points_back(step.type, alphabet)) std::swap(from, to);
      bits |= bit_of_edge(from, to, directed);
    }
    if (!edges) edges = bits;
    symmetries += bits == edges;
  } while (std::next_permutation(order, order + positions));
}

u32 Graphlets::most_vertices(const Alphabet& alphabet, u64 arcs) {
  if (alphabet.direction > Direction::kGiven || arcs >= kNone) return 0;
  bool directed = alphabet.direction == Direction::kGiven;
  // A directed edge has a type for each of its ends, and a loop has only one.
  if (alphabet.vertex_labels.texts().size() != 1 || alphabet.edge_types() != 1u + directed)
    return 0;
  return !alphabet.types[0].joins ? 0 : directed ? 4 : 5;
}

Graphlets::Graphlets(const Alphabet& alphabet, const std::vector<u64>& starts,
                     const std::vector<Arc>& arcs)
    : directed_(alphabet.direction == Direction::kGiven) {
  require(most_vertices(alphabet, arcs.size()), "the formulas cannot count in this network");
  for (Arc arc : arcs) require(arc.type < alphabet.edge_types(), "a network has a rare edge");
  if (!directed_) {
    graph_.load(starts, arcs, false);
    return;
  }
  // Two edges between the same vertices become one link.
  std::vector<u64> link_starts{0};
  std::vector<Arc> links;
  std::vector<u32> latest(starts.size(), kNone);  // per vertex: the last link that leads to it
  links.reserve(arcs.size());
  for (size_t vertex = 0; vertex + 1 < starts.size(); ++vertex) {
    for (u64 at = starts[vertex]; at < starts[vertex + 1]; ++at) {
      u32& link = latest[arcs[at].target];
      if (link == kNone || link < link_starts.back()) {
        link = links.size();
        links.push_back({arcs[at].target, kNoLink});
      }
      links[link].type |= points_back(arcs[at].type, alphabet) ? kLinkIn : kLinkOut;
    }
    link_starts.push_back(links.size());
  }
  graph_.load(link_starts, links, true);
}

bool Graphlets::count(u32 positions, Pacer& pacer) {
  require(positions >= 2 && positions <= (directed_ ? 4 : 5), "no formula is for this size");
  if (!induced_[positions].empty()) return true;
  Table table;
  if (directed_ && positions == 2) {
    table.resize(4);
    for (u8 way : graph_.ways) ++table[way];
  } else if (directed_) {
    table = count_directed(graph_, positions, pacer);
  } else if (positions == 2) {
    table = {0, graph_.targets.size()};
  } else if (positions == 3) {
    count_small(3, pacer);
    add_embeddings(table, 3, "01 02", small_.wedges);
    add_embeddings(table, 3, "01 02 12", small_.triangles);
  } else if (positions == 4) {
    count_small(4, pacer);
    add_embeddings(table, 4, "01 02 03", small_.stars);
    add_embeddings(table, 4, "01 12 23", small_.paths);
    add_embeddings(table, 4, "01 12 02 03", small_.paws);
    add_embeddings(table, 4, "01 12 23 03", small_.cycles);
    add_embeddings(table, 4, "01 02 12 03 13", small_.diamonds);
    add_embeddings(table, 4, "01 02 03 12 13 23", small_.cliques);
  } else if (!count_five(pacer, table)) {
    return false;
  }
  keep_induced(table, 1 + directed_);
  induced_[positions] = std::move(table);
  return true;
}

void Graphlets::count_small(u32 positions, const Pacer& pacer) {
  if (small_positions_ >= positions) return;
  small_ = small_counter_.count(graph_, positions, 0, pacer);
  small_positions_ = positions;
}

bool Graphlets::count_five(Pacer& pacer, Table& table) {
  count_small(4, pacer);
  if (!five_counter_) {
    five_counter_ = std::make_unique<FiveCounter>(graph_, std::move(small_counter_.triangles_on));
  }
  while (vertices_left()) {
    FiveCopies sums = sums_;  // A stop must not leave a part of one vertex's terms in them.
    five_counter_->add_terms_of(next_vertex_, sums, pacer);
    sums_ = sums;
    ++next_vertex_;
    if (pacer.is_due() && vertices_left()) return false;
  }
  five_counter_.reset();
  FiveCopies copies = FiveCounter::corrected(sums_, small_);
  for (u32 shape = 0; shape < five::kShapes; ++shape) {
    add_embeddings(table, 5, kEdgesOfFive[shape], copies[shape]);
  }
  return true;
}

std::string Graphlets::save_progress() const {
  Writer out;
  out.value(next_vertex_);
  out.data.append(reinterpret_cast<const char*>(sums_.data()), sizeof sums_);
  return std::move(out.data);
}

void Graphlets::catch_up(std::string_view progress) {
  Reader in(progress);
  u32 next = in.value<u32>();
  FiveCopies sums = in.value<FiveCopies>();
  require(next <= graph_.size() && in.done(), "the progress of a count in another network");
  if (next > next_vertex_) next_vertex_ = next, sums_ = sums;
}

// `free` has the bits of the further edges that an embedding may have.
WideCount Graphlets::embeddings(const Graphlet& graphlet, u32 free) const {
  const Table& table = induced_[graphlet.positions];
  require(graphlet.edges < table.size(), "these graphlets have not been counted");
  free &= (table.size() - 1) & ~graphlet.edges;
  WideCount sum = table[graphlet.edges];
  for (u32 some = free; some; some = (some - 1) & free) sum += table[graphlet.edges | some];
  return sum;
}

Amount Graphlets::occurrences(const Graphlet& graphlet, bool induced) const {
  WideCount count = embeddings(graphlet, induced ? 0 : kNone) / graphlet.symmetries;
  if (count >> 64 == 0) return u64(count);
  return Amount(Natural{{u32(count), u32(count >> 32), u32(count >> 64), u32(count >> 96)}});
}

bool Graphlets::occurs_apart_from(const Graphlet& graphlet, u32 position) const {
  u32 free = 0;
  for (u32 other = 0; other < graphlet.positions; ++other) {
    if (other == position) continue;
    free |= bit_of_edge(other, position, directed_) | bit_of_edge(position, other, directed_);
  }
  return embeddings(graphlet, free) > 0;
}

}  // namespace oofsg
