#include "shard/census.h"

#include <algorithm>
#include <array>

#include "shard/general_census.h"
#include "shard/rooted.h"

namespace oofsg {
namespace {

struct Counter {
  u32 graphs = 0, occurrences = 0, last_graph = kNone;

  void see(u32 graph) {
    graphs += graph != last_graph;
    last_graph = graph;
    ++occurrences;
  }
};

// Whether an edge runs to a later vertex, an earlier one or the same. With its triple, that decides
// its key.
enum Slope { kRising, kFalling, kLoop, kSlopes };

std::string key_of_triple(const Shard& shard, size_t triple, Slope slope, Direction direction) {
  const u32* labels = &shard.triples[3 * triple];
  std::string_view source = shard.labels[labels[0]], target = shard.labels[labels[2]];
  if (direction == Direction::kByOrder ? slope == kFalling
                                       : direction == Direction::kIgnored && target < source) {
    std::swap(source, target);
  }
  return edge_key(slope == kLoop, source, shard.labels[labels[1]], target);
}

// Nearly all graphs are small and join no pair of vertices twice, which bit sets show quickly.
bool surely_simple(const Shard& shard, size_t graph) {
  if (shard.vertex_count(graph) > 64) return false;
  u64 joined[64] = {}, twice = 0;
  for (u32 edge = shard.edge_starts[graph]; edge < shard.edge_starts[graph + 1]; ++edge) {
    auto [low, high] = std::minmax(shard.sources[edge], shard.targets[edge]);
    twice |= joined[low] & u64{1} << high;
    joined[low] |= u64{1} << high;
  }
  return !twice;
}

}  // namespace

std::string take_census(const Shard& shard, Mask mask, Direction direction, u32 part, u32 parts) {
  require(mask.empty() || mask.size() == shard.size(), "a mask does not fit its shard");
  require(part < parts, "no such part");
  if (direction >= Direction::kDown) check_forests(shard, mask);
  if (!shard.ancestry.empty()) return take_general_census(shard, mask, direction, part, parts);
  Dictionary keys;
  std::vector<Counter> counters(1);  // counter 0 takes the keys of other parts
  // A key's part follows from its labels in any order, so keys of other parts are never spelled.
  std::vector<u32> hashes;
  for (size_t label = 0; label < shard.labels.size(); ++label) {
    hashes.push_back(hash_text(shard.labels[label]));
  }
  auto counter_of = [&](u32 hash, auto spell) -> u32 {
    if (static_cast<u32>(mix(hash)) % parts != part) return 0;
    u32 number = keys.add(spell()) + 1;
    if (number == counters.size()) counters.emplace_back();
    return number;
  };
  std::vector<u32> of_vertex(shard.labels.size(), kNone), of_edge_label = of_vertex;
  std::vector<u32> of_edge(shard.triples.size() / 3 * kSlopes, kNone);
  auto see_label = [&](std::vector<u32>& known, char tag, u32 label, u32 graph) {
    if (known[label] == kNone) {
      known[label] =
          counter_of(hashes[label], [&] { return tag + std::string(shard.labels[label]); });
    }
    counters[known[label]].see(graph);
  };

  for (u32 graph = 0; graph < shard.size(); ++graph) {
    if (!included(mask, graph)) continue;
    for (u32 at = shard.vertex_starts[graph]; at < shard.vertex_starts[graph + 1]; ++at) {
      see_label(of_vertex, kVertexTag, shard.vertex_labels[at], graph);
    }
    for (u32 edge = shard.edge_starts[graph]; edge < shard.edge_starts[graph + 1]; ++edge) {
      size_t triple = shard.edge_triples[edge];
      u32 source = shard.sources[edge], target = shard.targets[edge];
      auto slope = static_cast<Slope>((source >= target) + (source == target));
      u32& counter = of_edge[triple * kSlopes + slope];
      const u32* labels = &shard.triples[3 * triple];
      if (direction == Direction::kDownPaths) counter = 0;
      if (counter == kNone) {
        u32 hash = hashes[labels[0]] + 3 * hashes[labels[1]] + hashes[labels[2]];
        counter = counter_of(hash, [&] { return key_of_triple(shard, triple, slope, direction); });
      }
      counters[counter].see(graph);
      see_label(of_edge_label, kEdgeLabelTag, labels[1], graph);
    }
  }

  Writer rows;
  for (size_t i = 1; i < counters.size(); ++i) {
    CensusRow{counters[i].graphs, counters[i].occurrences, keys.texts()[i - 1]}.write(rows);
  }
  return std::move(rows.data);
}

void CensusSum::add(std::string_view rows) {
  for (Reader in(rows); !in.done();) {
    auto [graphs, occurrences, key] = CensusRow::read(in);
    u32 number = keys_.add(key);
    if (number == counts_.size()) counts_.emplace_back();
    counts_[number].first += graphs;
    counts_[number].second += occurrences;
  }
}

std::string CensusSum::rows(u64 least_graphs, bool by_ends) const {
  Writer out;
  for (size_t number = 0; number < counts_.size(); ++number) {
    auto [graphs, occurrences] = counts_[number];
    if (by_ends && occurrences < graphs) std::swap(graphs, occurrences);
    if (graphs >= least_graphs) CensusRow{graphs, occurrences, keys_.texts()[number]}.write(out);
  }
  return std::move(out.data);
}

size_t CensusSum::bytes() const { return 2 * keys_.texts().letters.size() + 56 * counts_.size(); }

u64 count_repeats(const Shard& shard, Direction direction, bool mirrored) {
  u64 repeats = 0;
  std::vector<std::array<u32, 3>> edges;
  for (size_t graph = 0; graph < shard.size(); ++graph) {
    if (surely_simple(shard, graph)) continue;
    edges.clear();
    for (u32 edge = shard.edge_starts[graph]; edge < shard.edge_starts[graph + 1]; ++edge) {
      u32 source = shard.sources[edge], target = shard.targets[edge];
      if (direction != Direction::kGiven && !mirrored && target < source) std::swap(source, target);
      edges.push_back({source, target, shard.edge_label(edge)});
    }
    std::sort(edges.begin(), edges.end());
    repeats += edges.end() - std::unique(edges.begin(), edges.end());
  }
  return repeats;
}

}  // namespace oofsg
