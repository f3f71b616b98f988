#include <unordered_map>

#include "shard/vertex_block.h"

namespace oofsg {
namespace {

class ImageCensus {
 public:
  ImageCensus(const VertexBlock& block, Direction direction, u32 part, u32 parts)
      : block_(block),
        direction_(direction),
        part_(part),
        parts_(parts),
        of_vertex_(block.labels.size(), kUnseen),
        of_edge_label_(of_vertex_) {}

  std::string take() {
    for (u32 vertex = 0; vertex < block_.size(); ++vertex) {
      u32 label = block_.vertex_labels[vertex];
      see_label(of_vertex_, kVertexTag, label, vertex);
      for (u32 arc = block_.arc_starts[vertex]; arc < block_.arc_starts[vertex + 1]; ++arc) {
        u32 link = block_.arc_links[arc];
        see_label(of_edge_label_, kEdgeLabelTag, block_.link(link).edge_label, vertex);
        auto [known, fresh] = of_arc_.try_emplace(u64{label} << 32 | link);
        if (fresh) known->second = list_edges(label, block_.link(link));
        for (auto [at, end] = known->second; at < end; ++at) see(listed_[at], vertex);
      }
    }
    Writer rows;
    for (u32 key = 0; key < keys_.texts().size(); ++key) {
      u32 sources = ends_[2 * key].vertices, targets = ends_[2 * key + 1].vertices;
      CensusRow{sources, targets, keys_.texts()[key]}.write(rows);
    }
    return std::move(rows.data);
  }

 private:
  // A key, or kNone for one of another part, and which of its ends a vertex stands at.
  struct Ends {
    u32 key;
    bool source, target;
  };
  struct End {
    u32 vertices = 0, last = kNone;
  };
  static constexpr Ends kUnseen{kNone, false, false};

  void see(Ends ends, u32 vertex) {
    for (int side : {0, 1}) {
      if (ends.key == kNone || !(side ? ends.target : ends.source)) continue;
      End& end = ends_[2 * ends.key + side];
      end.vertices += end.last != vertex;
      end.last = vertex;
    }
  }

  u32 number(const std::string& key) {
    if (hash_text(key) % parts_ != part_) return kNone;
    u32 found = keys_.add(key);
    ends_.resize(2 * keys_.texts().size());
    return found;
  }

  Ends of_label(std::vector<Ends>& known, char tag, u32 label) {
    if (!known[label].source)
      known[label] = {number(tag + std::string(block_.labels[label])), true, true};
    return known[label];
  }

  void see_label(std::vector<Ends>& known, char tag, u32 label, u32 vertex) {
    for_each_matching(block_.ancestry, label,
                      [&](u32 each) { see(of_label(known, tag, each), vertex); });
  }

  // Returns the range of `listed_` that has the keys which match an arc.
  std::pair<size_t, size_t> list_edges(u32 label, VertexBlock::Link link) {
    size_t first = listed_.size();
    for_each_matching(block_.ancestry, label, [&](u32 own) {
      for_each_matching(block_.ancestry, link.target_label, [&](u32 other) {
        if (link.way == VertexBlock::kLoop && other != own) return;
        for_each_matching(block_.ancestry, link.edge_label, [&](u32 edge_label) {
          Ends ends = of_edge(own, {edge_label, other, link.way});
          if (ends.key != kNone) listed_.push_back(ends);
        });
      });
    });
    return {first, listed_.size()};
  }

  Ends of_edge(u32 label, VertexBlock::Link link) {
    std::string_view own = block_.labels[label], other = block_.labels[link.target_label];
    bool is_loop = link.way == VertexBlock::kLoop, given = direction_ == Direction::kGiven;
    bool source = is_loop || (given ? link.way == VertexBlock::kOut : own <= other);
    bool target = is_loop || (given ? link.way == VertexBlock::kIn : own >= other);
    if (!source) std::swap(own, other);
    return {number(edge_key(is_loop, own, block_.labels[link.edge_label], other)), source, target};
  }

  const VertexBlock& block_;
  Direction direction_;
  u32 part_, parts_;
  Dictionary keys_;
  std::vector<End> ends_;                        // two for each key
  std::vector<Ends> of_vertex_, of_edge_label_;  // per label
  std::vector<Ends> listed_;
  std::unordered_map<u64, std::pair<size_t, size_t>> of_arc_;  // by its source's label and its link
};

}  // namespace

std::string take_census(const VertexBlock& block, Direction direction, u32 part, u32 parts) {
  require(part < parts && direction != Direction::kByOrder, "no such census");
  return ImageCensus(block, direction, part, parts).take();
}

}  // namespace oofsg
