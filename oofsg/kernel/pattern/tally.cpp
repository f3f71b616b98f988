#include "pattern/tally.h"

#include <algorithm>

namespace oofsg {
namespace {

// A counter takes about half the memory of a discovery, so this many fit in its budget. The limit
// holds them to 4 MB where discoveries have no bound.
constexpr size_t kCountersPerDiscovery = 2, kMostDense = 1 << 16;
constexpr u32 kMostTypes = 1024;  // a wildcard over more meets too few to fill a counter for each

constexpr u64 kTallyMark = ~u64{1};  // where format version 1 has the number of counts

// As format version 1 stored it, with bridges as the only guarantee.
struct FirstCount {
  u64 graphs, rows, misses;
};
struct FirstDiscovery {
  Step step;
  u32 node, last_graph;
  u64 graphs, rows, unused, bridged_rows;
};

}  // namespace

Tally::Tally(std::string_view data) {
  Reader in(data);
  if (Reader(data).value<u64>() == kTallyMark) {
    in.value<u64>();
    counts = in.array<Count>();
    discoveries = in.array<Discovery>();
  } else {
    for (auto old : in.array<FirstCount>())
      counts.push_back({old.graphs, old.rows, {old.misses != 0, 1}});
    for (auto old : in.array<FirstDiscovery>()) {
      discoveries.push_back({old.step, old.node, old.last_graph, old.graphs, old.rows});
      discoveries.back().guaranteed.add(1 << kBridge, old.bridged_rows);
    }
  }
  instances = in.value<u64>();
  while (!in.done()) {
    std::pair<u32, u64> child{in.value<u32>(), in.value<u64>()};
    occurrences[child] = Amount::read(in);
  }
}

std::string Tally::save() const {
  Writer out;
  out.value(kTallyMark);
  out.array(counts);
  out.array(discoveries);
  out.value(instances);
  for (const auto& [child, amount] : occurrences) {
    out.value(child.first);
    out.value(child.second);
    amount.write(out);
  }
  return std::move(out.data);
}

void Tally::add(const Tally& other, size_t most_discoveries) {
  require(counts.size() == other.counts.size(), "tallies of different plans");
  for (size_t node = 0; node < counts.size(); ++node) {
    counts[node].graphs += other.counts[node].graphs;
    counts[node].whole += other.counts[node].whole;
    counts[node].rows += other.counts[node].rows;
    // Bit by bit, because a kind with no blanket may keep flags of its own there.
    for (int each = 0; each < kGuarantees; ++each)
      counts[node].misses[each] |= other.counts[node].misses[each];
  }
  instances += other.instances;
  for (const auto& [child, amount] : other.occurrences) occurrences[child] += amount;

  std::vector<Discovery> fresh;
  auto known = discoveries.begin();
  for (const Discovery& found : other.discoveries) {
    while (known != discoveries.end() && *known < found) ++known;
    if (known == discoveries.end() || found < *known) {
      fresh.push_back(found);
    } else {
      known->graphs += found.graphs;
      known->rows += found.rows;
      known->guaranteed.add(found.guaranteed);
    }
  }
  if (discoveries.size() + fresh.size() > most_discoveries) throw Overflow();
  discoveries.reserve(discoveries.size() + fresh.size());
  auto middle = discoveries.insert(discoveries.end(), fresh.begin(), fresh.end());
  std::inplace_merge(discoveries.begin(), middle, discoveries.end());
}

Discoverer::TypeCount* Discoverer::counters(u32 node, Step wildcard, u32 first, u32 last) {
  Range& range = ranges_[node];
  if (range.size == 0) {
    size_t room = kCountersPerDiscovery * std::min(most_, kMostDense);
    if (last - first > kMostTypes || counters_.size() + (last - first) > room) return nullptr;
    range = {{wildcard.from, wildcard.to, first}, static_cast<u32>(counters_.size()), last - first};
    counters_.resize(counters_.size() + range.size);
  }
  require(range.first.type == first, "the instances of one pattern differ in their labels");
  return counters_.data() + range.start;
}

void Discoverer::add(u32 node, Step step, const Alphabet& alphabet, u32 graph, u32 guarantees,
                     u32 rows) {
  const u32* types = &alphabet.type_starts[alphabet.types[step.type].source];
  if (TypeCount* first = counters(node, step, types[0], types[1])) {
    TypeCount& counter = first[step.type - types[0]];
    ++counter.graphs;
    counter.rows += rows;
    counter.guaranteed.add(guarantees, rows);
    return;
  }
  see(step, graph, guarantees, rows);
  end_batch(node);
}

Discoverer::Sighting& Discoverer::first_sighting(Step step, u32 graph) {
  if (sightings_.size() >= most_) throw Overflow();
  sightings_.push_back({step, 0, graph, kNone, 0, 0, {}});
  size_t unplaced = sightings_.size() - 1;
  if (4 * sightings_.size() > sighting_slots_.size()) {
    sighting_slots_.assign(2 * sighting_slots_.size(), kNone);
    unplaced = 0;
  }
  for (; unplaced < sightings_.size(); ++unplaced) {
    Sighting& seen = sightings_[unplaced];
    sighting_slots_[seen.slot = slot_of(seen.step)] = unplaced;
  }
  return sightings_.back();
}

u32& Discoverer::discovery_slot(u32 node, Step step) {
  size_t mask = discovery_slots_.size() - 1, slot = mix(mix(step.bits()) + node) & mask;
  for (; discovery_slots_[slot] != kNone; slot = (slot + 1) & mask) {
    const Discovery& held = discoveries_[discovery_slots_[slot]];
    if (held.node == node && held.step == step) break;
  }
  return discovery_slots_[slot];
}

void Discoverer::end_batch(u32 node) {
  for (const Sighting& seen : sightings_) {
    sighting_slots_[seen.slot] = kNone;
    u32& slot = discovery_slot(node, seen.step);
    if (slot == kNone) {
      if (discoveries_.size() >= most_) throw Overflow();
      slot = discoveries_.size();
      discoveries_.push_back({seen.step, node, kNone});
    }
    Discovery& found = discoveries_[slot];
    found.graphs += seen.graphs - (seen.first_graph == found.last_graph);
    found.rows += seen.rows;
    found.guaranteed.add(seen.guaranteed);
    found.last_graph = seen.last_graph;
    if (2 * discoveries_.size() <= discovery_slots_.size()) continue;
    discovery_slots_.assign(2 * discovery_slots_.size(), kNone);
    for (u32 index = 0; index < discoveries_.size(); ++index) {
      discovery_slot(discoveries_[index].node, discoveries_[index].step) = index;
    }
  }
  sightings_.clear();
}

std::vector<Discovery> Discoverer::finish() {
  std::sort(discoveries_.begin(), discoveries_.end());
  size_t hashed = discoveries_.size();
  for (u32 node = 0; node < ranges_.size(); ++node) {
    auto [step, start, size] = ranges_[node];
    for (u32 at = start; at < start + size; ++at, ++step.type) {
      const TypeCount& seen = counters_[at];
      if (seen.graphs == 0) continue;
      if (discoveries_.size() >= most_) throw Overflow();
      discoveries_.push_back({step, node, kNone, seen.graphs, seen.rows, seen.guaranteed});
    }
  }
  std::inplace_merge(discoveries_.begin(), discoveries_.begin() + hashed, discoveries_.end());
  return std::move(discoveries_);
}

}  // namespace oofsg
