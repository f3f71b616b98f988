#include "shard/general_census.h"

#include <utility>

namespace oofsg {
namespace {

class GeneralCensus {
 public:
  GeneralCensus(const Shard& shard, Direction direction, u32 part, u32 parts)
      : shard_(shard),
        direction_(direction),
        part_(part),
        parts_(parts),
        of_vertex_(shard.labels.size(), kNone),
        of_edge_(shard.triples.size() / 3 * 2, kNone) {}

  void add(u32 graph) {
    for (u32 at = shard_.vertex_starts[graph]; at < shard_.vertex_starts[graph + 1]; ++at) {
      u32 label = shard_.vertex_labels[at];
      if (of_vertex_[label] == kNone) {
        list_labels(kVertexTag, label);
        of_vertex_[label] = end_list();
      }
      see(of_vertex_[label], graph);
    }
    for (u32 edge = shard_.edge_starts[graph]; edge < shard_.edge_starts[graph + 1]; ++edge) {
      size_t triple = shard_.edge_triples[edge];
      bool is_loop = shard_.sources[edge] == shard_.targets[edge];
      u32& list = of_edge_[2 * triple + is_loop];
      if (list == kNone) {
        list_edges(&shard_.triples[3 * triple], is_loop);
        list = end_list();
      }
      see(list, graph);
    }
  }

  std::string rows() const {
    Writer out;
    for (size_t key = 0; key < counts_.size(); ++key) {
      CensusRow{counts_[key].graphs, counts_[key].occurrences, keys_.texts()[key]}.write(out);
    }
    return std::move(out.data);
  }

 private:
  struct Counts {
    u64 graphs = 0, occurrences = 0;
    u32 last_graph = kNone;
  };

  void see(u32 list, u32 graph) {
    for (size_t at = starts_[list]; at < starts_[list + 1]; ++at) {
      Counts& own = counts_[listed_[at]];
      own.graphs += std::exchange(own.last_graph, graph) != graph;
      ++own.occurrences;
    }
  }

  void list_labels(char tag, u32 label) {
    for (u32 each : shard_.ancestry[label])
      list_key(key_.assign(1, tag).append(shard_.labels[each]));
  }

  // An undirected edge is listed twice under a key that it fits either way round.
  void list_edges(const u32* triple, bool is_loop) {
    list_labels(kEdgeLabelTag, triple[1]);
    for (u32 from : shard_.ancestry[triple[0]]) {
      for (u32 to : shard_.ancestry[triple[2]]) {
        if (is_loop && from != to) continue;
        std::string_view source = shard_.labels[from], target = shard_.labels[to];
        if (direction_ == Direction::kIgnored && target < source) std::swap(source, target);
        for (u32 label : shard_.ancestry[triple[1]]) {
          key_.assign(1, is_loop ? kLoopTag : kEdgeTag).append(source).append(1, kSeparator);
          list_key(key_.append(shard_.labels[label]).append(1, kSeparator).append(target));
        }
      }
    }
  }

  void list_key(std::string_view key) {
    if (parts_ > 1 && hash_text(key) % parts_ != part_) return;
    listed_.push_back(keys_.add(key));
    counts_.resize(keys_.texts().size());
  }

  u32 end_list() {
    starts_.push_back(listed_.size());
    return starts_.size() - 2;
  }

  const Shard& shard_;
  Direction direction_;
  u32 part_, parts_;
  Dictionary keys_;
  std::vector<Counts> counts_;  // per key
  // The lists of the keys that match something: per label, and per triple as an edge and a loop.
  std::vector<u32> of_vertex_, of_edge_;
  std::vector<size_t> starts_{0};  // per list, and one past the last
  std::vector<u32> listed_;
  std::string key_;
};

}  // namespace

std::string take_general_census(const Shard& shard, Mask mask, Direction direction, u32 part,
                                u32 parts) {
  require(direction != Direction::kByOrder && direction != Direction::kDownPaths,
          "such edges cannot be counted under a taxonomy");
  GeneralCensus census(shard, direction, part, parts);
  for (u32 graph = 0; graph < shard.size(); ++graph) {
    if (included(mask, graph)) census.add(graph);
  }
  return census.rows();
}

}  // namespace oofsg
