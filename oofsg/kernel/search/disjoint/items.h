// Lists a pattern's occurrences from one vertex of a network, as the items that they take: their
// vertices, or their edges, each named by its arc at the lower end. It skips most embeddings that
// differ by a symmetry, and it can keep off the items that are taken.
#pragma once

#include "search/anchored.h"

namespace oofsg {

template <class Graph>
class ItemSearch {
 public:
  ItemSearch(const Network& network, Graph& reader, bool by_edges, const Pacer& pacer)
      : alphabet_(network.alphabet),
        network_(reader),
        by_edges_(by_edges),
        search_(alphabet_, reader, pacer) {
    require(!by_edges || network.arc_count < kNone, "too many edges to count disjoint ones");
    taken_.resize(by_edges ? network.arc_count : network.vertices);
  }

  void prepare(const Code& code, u32 anchor) {
    code_ = code;
    pattern_.load(code, alphabet_);
    // Rare edges go before common ones.
    search_.prepare(pattern_, anchor,
                    [&](u32, Arc arc) { return ~alphabet_.types[arc.type].support; });
    search_.break_symmetries();
  }

  u32 width() const { return by_edges_ ? code_.size() : images().size(); }

  // Calls `take` with each embedding in `images` until it returns true, or `tries` run out.
  // Returns whether either happened. The first neighbour placed is `least_next` or higher.
  template <class Take>
  bool from(u32 vertex, u64& tries, Take take, u32 least_next = 0) {
    auto is_free = [&](u32, u32 image) { return by_edges_ || !taken_[image]; };
    search_.least_second = least_next;
    return is_free(0, vertex) &&
           search_.from(
               vertex, tries, is_free, [&](u32 at) { return has_free_edges(at); }, take) !=
               Embedding::kRefuted;
  }
  u32 first_neighbour() const { return images().size() > 1 ? images()[search_.position_at(1)] : 0; }

  void append_items(const u32* embedding, std::vector<u32>& items) {
    if (!by_edges_) return void(items.insert(items.end(), embedding, embedding + images().size()));
    for (Step step : code_)
      items.push_back(edge(embedding[step.from], embedding[step.to], step.type));
  }

  void take_items(const u32* embedding) {
    size_t before = taken_items_.size();
    append_items(embedding, taken_items_);
    for (; before < taken_items_.size(); ++before) taken_[taken_items_[before]] = true;
  }

  void release_items() {
    for (u32 item : taken_items_) taken_[item] = false;
    taken_items_.clear();
  }

  const std::vector<u32>& images() const { return search_.images; }

 private:
  u32 edge(u32 source, u32 target, u32 type) {
    if (target < source) std::swap(source, target), type = alphabet_.types[type].reverse;
    Arc wanted{target, type};
    return network_.first_where(network_.all(source), [=](Arc arc) { return !(arc < wanted); });
  }

  // Those to the positions that are placed.
  bool has_free_edges(u32 position) {
    if (!by_edges_ || taken_items_.empty()) return true;
    Arcs arcs = pattern_[position];
    return std::none_of(arcs.begin(), arcs.end(), [&](Arc arc) {
      return search_.depth_of(arc.target) <= search_.depth_of(position) &&
             taken_[edge(images()[position], images()[arc.target], arc.type)];
    });
  }

  const Alphabet& alphabet_;
  Graph& network_;
  bool by_edges_;
  AnchoredSearch<Graph> search_;
  Code code_;
  Adjacency pattern_;
  std::vector<bool> taken_;
  std::vector<u32> taken_items_;
};

}  // namespace oofsg
