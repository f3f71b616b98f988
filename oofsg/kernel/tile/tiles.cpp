#include "tile/tiles.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "pattern/general/generality.h"
#include "tile/structure.h"

namespace oofsg {
namespace {

struct Size {
  u32 width, slots;
};
// A tile ends at this many slots, where one table of bit sets takes 128 to 256 kB and so stays in
// the second-level cache. Halving or doubling them made no difference.
constexpr Size kSizes[] = {{32, 1 << 15}, {64, 1 << 15}, {128, 1 << 14}, {0, 1 << 16}};
constexpr size_t kUnbounded = std::size(kSizes) - 1;

// The types of one of the shard's triples, for each way in which an edge can lie.
struct TripleTypes {
  std::pair<u32, u32> falling, rising;  // at its source and at its target
  u32 loop;
};

constexpr u32 kMostInserted = 12;  // arcs of one vertex; past that, insertion sort is the slower

// Its loops run over all arcs of a graph, not over each vertex's: degrees cannot be foreseen, and
// each wrong guess by the processor costs more than an arc does.
class Tiler {
 public:
  Tiler(const Shard& shard, const Alphabet& alphabet, TileOptions options, ArcOrder order)
      : shard_(shard),
        alphabet_(alphabet),
        options_(options),
        by_type_(order == ArcOrder::kByType) {
    if (!shard.ancestry.empty()) {
      list_matching_types();
      return;
    }
    u32 rare = kind_of(alphabet).type_of_rare_edges(alphabet);
    std::vector<u32> edge_labels;
    for (size_t i = 0; i < shard.labels.size(); ++i) {
      run_labels_.push_back(alphabet.vertex_labels.find(shard.labels[i]));
      edge_labels.push_back(alphabet.edge_labels.find(shard.labels[i]));
    }
    for (size_t i = 0; i + 2 < shard.triples.size(); i += 3) {
      u32 source = run_labels_[shard.triples[i]], target = run_labels_[shard.triples[i + 2]];
      u32 label = edge_labels[shard.triples[i + 1]];
      triples_.push_back({alphabet.ends(source, label, target, false),
                          alphabet.ends(source, label, target, true),
                          alphabet.find(source, false, label, target)});
      if (rare != kNone && source != kNone && target != kNone) {
        auto& [falling, rising, loop] = triples_.back();
        for (u32* type : {&falling.first, &falling.second, &rising.first, &rising.second, &loop})
          *type = std::min(*type, rare);
      }
    }
  }

  size_t size_class(u32 graph) const {
    u32 kept = 0;
    for (u32 at = shard_.vertex_starts[graph]; at < shard_.vertex_starts[graph + 1]; ++at) {
      kept += run_labels_[shard_.vertex_labels[at]] != kNone;
    }
    size_t size = by_type_ ? 0 : kUnbounded;
    while (size < kUnbounded && kept > kSizes[size].width) ++size;
    return size;
  }

  void add(u32 graph, Tile& tile) {
    u32 first = tile.slots();
    number_vertices(graph, tile);
    u32 last = labels_.size(), padded = tile.width ? first + tile.width : last;
    list_arcs(graph, tile, first, last);
    if (!by_type_) {
      sort_arcs(tile, first, [](Arc arc) { return u64{arc.target} << 32 | arc.type; });
    } else {
      sort_arcs(tile, first, [](Arc arc) { return u64{arc.type} << 32 | arc.target; });
    }
    drop_repeats(tile, first);
    tile.earlier_twin.resize(padded, kNone);
    if (options_.twins) {
      twins_.find(tile, labels_.data(), arc_sources_.data(), first, last);
    }
    labels_.resize(padded, kNone);
    tile.arc_starts.resize(padded + 1, tile.arcs.size());
    if (!options_.twins) tile.origin.resize(padded);
    if (!tile.width) tile.graph_of.resize(padded, tile.graphs.size());
    tile.graphs.push_back(graph);
  }

  void finish(Tile& tile) {
    if (general_) tile.label_sets = general_->vertices.sets, tile.label_set_of = labels_;
    list_roots(tile);
    if (tile.width) list_marks(tile);
    if (tile.width) note_ways_to_twins(tile);
    if (options_.blanket) tile.guarantees = find_guarantees(tile, alphabet_);
    labels_.clear();
    arc_sources_.clear();
    tile.arcs.shrink_to_fit();
  }

 private:
  // Under a taxonomy a vertex has a set of labels in place of one, and an edge an arc of each type
  // that matches it.
  void list_matching_types() {
    general_.emplace(shard_.labels, shard_.ancestry, alphabet_);
    run_labels_ = general_->vertices.set_of;
    std::vector<u32> types;
    for (size_t i = 0; i + 2 < shard_.triples.size(); i += 3) {
      for (bool is_loop : {false, true}) {
        const u32* triple = &shard_.triples[i];
        types.clear();
        general_->for_each(triple[0], triple[1], triple[2], is_loop,
                           [&](u32 type) { types.push_back(type); });
        matching_types_.add(types);
      }
    }
  }

  template <class Take>
  void for_each_matching_arc(u32 graph, Take take) const {
    for (u32 edge = shard_.edge_starts[graph]; edge < shard_.edge_starts[graph + 1]; ++edge) {
      u32 source = shard_.sources[edge], target = shard_.targets[edge];
      for (u32 type : matching_types_[2 * shard_.edge_triples[edge] + (source == target)]) {
        take(slot_of_[source], Arc{slot_of_[target], type});
        if (source != target)
          take(slot_of_[target], Arc{slot_of_[source], alphabet_.types[type].reverse});
      }
    }
  }

  void number_vertices(u32 graph, Tile& tile) {
    const u32* labels = shard_.vertex_labels.data() + shard_.vertex_starts[graph];
    slot_of_.resize(shard_.vertex_count(graph));
    for (u32 vertex = 0; vertex < slot_of_.size(); ++vertex) {
      if (run_labels_[labels[vertex]] == kNone) continue;
      slot_of_[vertex] = labels_.size();
      labels_.push_back(run_labels_[labels[vertex]]);
      if (!options_.twins) tile.origin.push_back(vertex);
    }
  }

  template <class Take>
  void for_each_arc(u32 graph, Take take) const {
    if (general_) return for_each_matching_arc(graph, take);
    for (u32 edge = shard_.edge_starts[graph]; edge < shard_.edge_starts[graph + 1]; ++edge) {
      const TripleTypes& types = triples_[shard_.edge_triples[edge]];
      u32 source = shard_.sources[edge], target = shard_.targets[edge];
      if (source == target) {
        if (types.loop != kNone) take(slot_of_[source], Arc{slot_of_[source], types.loop});
        continue;
      }
      auto [forward, backward] = source < target ? types.rising : types.falling;
      if (forward != kNone) take(slot_of_[source], Arc{slot_of_[target], forward});
      if (backward != kNone) take(slot_of_[target], Arc{slot_of_[source], backward});
    }
  }

  // Groups the arcs by their source.
  void list_arcs(u32 graph, Tile& tile, u32 first, u32 last) {
    u32 total = tile.arcs.size();
    tile.arc_starts.resize(last + 1);
    u32* ends = tile.arc_starts.data() + 1;
    u64 arcs_in_all = total;
    for_each_arc(graph, [&](u32 source, Arc) { ++ends[source], ++arcs_in_all; });
    require(arcs_in_all < kNone, "a graph has too many edges under this taxonomy");
    for (u32 vertex = first; vertex < last; ++vertex) total += std::exchange(ends[vertex], total);
    tile.arcs.resize(total);
    arc_sources_.resize(total);
    for_each_arc(graph,
                 [=, arcs = tile.arcs.data(), sources = arc_sources_.data()](u32 source, Arc arc) {
                   sources[ends[source]] = source;
                   arcs[ends[source]++] = arc;
                 });
  }

  template <class Key>
  void sort_arcs(Tile& tile, u32 first, Key key) {
    Arc* arcs = tile.arcs.data();
    const u32 *starts = tile.arc_starts.data(), *sources = arc_sources_.data();
    for (u32 vertex = first, last = tile.slots(); vertex < last; ++vertex) {
      if (starts[vertex + 1] - starts[vertex] <= kMostInserted) continue;
      std::sort(arcs + starts[vertex], arcs + starts[vertex + 1],
                [=](Arc a, Arc b) { return key(a) < key(b); });
    }
    for (size_t next = starts[first] + 1, end = tile.arcs.size(); next < end; ++next) {
      if (!((sources[next] == sources[next - 1]) & (key(arcs[next]) < key(arcs[next - 1]))))
        continue;
      for (size_t at = next; at > starts[sources[next]] && key(arcs[at]) < key(arcs[at - 1]);
           --at) {
        std::swap(arcs[at], arcs[at - 1]);
      }
    }
  }

  void drop_repeats(Tile& tile, u32 first) {
    Arc* arcs = tile.arcs.data();
    u32 *starts = tile.arc_starts.data(), *sources = arc_sources_.data();
    auto repeats = [=](size_t a, size_t b) {
      return ((sources[a] ^ sources[b]) | (arcs[a].type ^ arcs[b].type) |
              (arcs[a].target ^ arcs[b].target)) == 0;
    };
    size_t kept = starts[first] + 1, end = tile.arcs.size();
    while (kept < end && !repeats(kept, kept - 1)) ++kept;
    if (kept >= end) return;
    for (size_t at = kept + 1; at < end; ++at) {
      if (repeats(at, kept - 1)) continue;
      sources[kept] = sources[at];
      arcs[kept++] = arcs[at];
    }
    tile.arcs.resize(kept);
    arc_sources_.resize(kept);
    std::fill(starts + first + 1, starts + tile.slots() + 1, 0);
    for (size_t at = starts[first]; at < kept; ++at) ++starts[sources[at] + 1];
    std::partial_sum(starts + first, starts + tile.slots() + 1, starts + first);
  }

  template <class Take>
  void for_each_mark(const Tile& tile, Take take) const {
    for (u32 at = 0; at < tile.arcs.size(); ++at) {
      u32 rank = alphabet_.types[tile.arcs[at].type].rank;
      if (rank < kTabledTypes)
        take(Tile::kFirstOfNeighbours + rank, arc_sources_[at], tile.arcs[at].target);
    }
    for (u32 vertex = 0; vertex < tile.slots(); ++vertex) {
      if (tile.earlier_twin[vertex] == kNone) continue;
      take(Tile::kWaiting, tile.graph(vertex), vertex);
      take(Tile::kNextTwin, tile.earlier_twin[vertex], vertex);
    }
  }

  void list_marks(Tile& tile) {
    ends_.assign(Tile::kFirstOfNeighbours + kTabledTypes + 1, 0);
    for_each_mark(tile, [&](u32 table, u32, u32) { ++ends_[table + 1]; });
    std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
    tile.mark_starts = ends_;
    tile.marks.resize(ends_.back());
    for_each_mark(tile, [&](u32 table, u32 word, u32 vertex) {
      tile.marks[ends_[table]++] = word * 128 + (vertex & (tile.width - 1));
    });
  }

  void note_ways_to_twins(Tile& tile) const {
    for (u32 vertex = 0; vertex < tile.slots(); ++vertex) {
      if (tile.earlier_twin[vertex] == kNone) continue;
      for (Arc arc : tile.view()[vertex]) {
        tile.leads_to_twins |= u64{1} << alphabet_.types[arc.type].reverse % 64;
      }
    }
  }

  void list_roots(Tile& tile) {
    ends_.assign(alphabet_.type_starts.size(), 0);
    auto is_root = [&](u32 v) { return labels_[v] != kNone && tile.earlier_twin[v] == kNone; };
    for (u32 vertex = 0; vertex < tile.slots(); ++vertex) {
      if (!is_root(vertex)) continue;
      for_each_matching(tile.label_sets, labels_[vertex], [&](u32 label) { ++ends_[label + 1]; });
    }
    std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
    for (u32 label = 0; label + 1 < ends_.size(); ++label) {
      if (ends_[label] < ends_[label + 1]) tile.root_ends.push_back({label, ends_[label + 1]});
    }
    tile.roots.resize(ends_.back());
    for (u32 vertex = 0; vertex < tile.slots(); ++vertex) {
      if (!is_root(vertex)) continue;
      for_each_matching(tile.label_sets, labels_[vertex],
                        [&](u32 label) { tile.roots[ends_[label]++] = vertex; });
    }
  }

  const Shard& shard_;
  const Alphabet& alphabet_;
  TileOptions options_;
  bool by_type_;
  std::vector<u32> run_labels_;  // per label of the shard
  std::vector<TripleTypes> triples_;
  std::vector<u32> labels_;       // per slot of the tile being filled
  std::vector<u32> arc_sources_;  // per arc of that tile
  std::vector<u32> slot_of_, ends_;
  TwinFinder twins_;
  std::optional<MatchingTypes> general_;
  NumberLists matching_types_;  // per triple, as an edge and as a loop
};

}  // namespace

std::pair<const u32*, const u32*> Tile::roots_of(u32 label) const {
  auto found = std::partition_point(root_ends.begin(), root_ends.end(),
                                    [&](LabelEnd entry) { return entry.label < label; });
  if (found == root_ends.end() || found->label != label) return {};
  u32 start = found == root_ends.begin() ? 0 : found[-1].end;
  return {roots.data() + start, roots.data() + found->end};
}

std::pair<u32, u32> Tile::slots_of(u32 graph) const {
  if (width) return {graph * width, (graph + 1) * width};
  auto [first, last] = std::equal_range(graph_of.begin(), graph_of.end(), graph);
  return {first - graph_of.begin(), last - graph_of.begin()};
}

Tiles::Tiles(const Shard& shard, Mask mask, const Alphabet& run_alphabet, TileOptions wanted)
    : alphabet(run_alphabet), options(wanted) {
  require(mask.empty() || mask.size() == shard.size(), "a mask does not fit its shard");
  kind_of(alphabet).lay_out(shard, mask, *this);
}

void tile_graphs(const Shard& shard, Mask mask, ArcOrder order, Tiles& tiles) {
  Tiler tiler(shard, tiles.alphabet, tiles.options, order);
  std::vector<u32> classes[std::size(kSizes)];
  for (u32 graph = 0; graph < shard.size(); ++graph) {
    if (included(mask, graph)) classes[tiler.size_class(graph)].push_back(graph);
  }
  u32 placed = 0;
  for (size_t size = 0; size < std::size(kSizes); ++size) {
    for (auto next = classes[size].begin(); next != classes[size].end();) {
      Tile& tile = tiles.tiles.emplace_back();
      tile.width = kSizes[size].width;
      tile.first_graph = placed;
      while (next != classes[size].end() && tile.slots() < kSizes[size].slots) {
        tiler.add(*next++, tile);
      }
      tiler.finish(tile);
      placed += tile.graphs.size();
    }
  }
}

size_t Tiles::bytes() const {
  size_t total = 0;
  for (const Tile& tile : tiles) {
    total += tile.forest.bytes() + tile.label_sets.bytes();
    for (auto* column : {&tile.graphs, &tile.graph_of, &tile.arc_starts, &tile.earlier_twin,
                         &tile.origin, &tile.roots, &tile.marks, &tile.label_set_of}) {
      total += column->capacity() * sizeof(u32);
    }
    total +=
        (tile.arcs.capacity() + tile.root_ends.capacity()) * sizeof(Arc) + tile.guarantees.size();
  }
  return total;
}

}  // namespace oofsg
