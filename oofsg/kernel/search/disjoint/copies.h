// Finds many disjoint occurrences of a pattern, called copies, in one section of a network. The
// work is bounded by counts and not by time or memory, so the result is always the same.
#pragma once

#include "search/disjoint/items.h"
#include "search/disjoint/packing.h"

namespace oofsg {

// The occurrences of one pattern do not fit in the memory that is set aside for them.
struct TooManyOccurrences : std::exception {};

// Where each section ends. No arc leaves a section, so its occurrences can be packed alone.
inline std::vector<u32> section_ends(const Network& network) {
  constexpr u32 kLeastVertices = 4096;  // smaller sections would each pay for setting up
  return with_reader(network, [&](auto& reader) {
    std::vector<u32> ends;
    for (u32 vertex = 0, reach = kLeastVertices; vertex < network.vertices; ++vertex) {
      for (ArcRange arcs = reader.all(vertex); arcs.size(); ++arcs.first)
        reach = std::max(reach, reader.arcs[arcs.first].target);
      if (reach > vertex && vertex + 1 < network.vertices) continue;
      ends.push_back(vertex + 1);
      reach = vertex + kLeastVertices;
    }
    return ends;
  });
}

struct FoundCopies {
  std::vector<u32> listed;   // embeddings, one after another
  std::vector<u32> chosen;   // those among them that are disjoint
  std::vector<Tangle> open;  // as in a Packing, if the list is complete
  bool complete = true;      // whether every occurrence is listed
  bool maximal = true;       // whether every occurrence is known to overlap a chosen one
};

template <class Graph>
class CopyFinder {
 public:
  CopyFinder(const Network& network, Graph& reader, bool by_edges, u64 room, const Pacer& pacer)
      : search(network, reader, by_edges, pacer), room_(room), pacer_(pacer) {}

  // `search` must be prepared, and `anchors` hold the section's images of its anchor. With `all`
  // it lists every occurrence, however long that takes. `held` bytes of the room are in use.
  FoundCopies find(const std::vector<u32>& anchors, bool all, u64 held = 0) {
    FoundCopies copies;
    if (anchors.empty()) return copies;
    u32 size = search.images().size();
    u64 each = packing_bytes(search.width()) + 8 * size;
    most_rows_ = std::min<u64>((room_ - std::min(held, room_)) / each, kNone / 4 / search.width());
    list(anchors, all, copies);
    std::vector<u32> items;
    items.reserve(copies.listed.size() / size * search.width());
    for (size_t at = 0; at < copies.listed.size(); at += size)
      search.append_items(&copies.listed[at], items);
    Packing packing = pack_sets(std::move(items), search.width(), pacer_);
    for (size_t row : packing.chosen) copies.chosen.push_back(row);
    if (copies.complete) {
      copies.open = std::move(packing.open);
    } else {
      fill_up(anchors, copies);
    }
    return copies;
  }

  ItemSearch<Graph> search;

 private:
  static constexpr u64 kListedItems = 1 << 17;  // their packing takes some milliseconds
  static constexpr u64 kTriesPerItem = 8;       // most searches that succeed need fewer
  static constexpr u64 kTriesPerCopy = 5000;    // more are seldom rewarded

  void keep(FoundCopies& copies) {
    if (copies.listed.size() >= most_rows_ * search.images().size()) throw TooManyOccurrences();
    copies.listed.insert(copies.listed.end(), search.images().begin(), search.images().end());
  }

  // Each anchor has a share of the work, and what it leaves goes to the next.
  void list(const std::vector<u32>& anchors, bool all, FoundCopies& copies) {
    u64 rows = kListedItems / search.width(), share = rows / anchors.size() + 1;
    u64 tries = kListedItems * kTriesPerItem;
    if (all) rows = tries = ~u64{0} / 2;
    for (u32 anchor : anchors) {
      pacer_.check();
      rows += share;
      tries += share * search.width() * kTriesPerItem;
      copies.complete &= !search.from(anchor, tries, [&] { return keep(copies), --rows == 0; });
    }
  }

  // Takes each further occurrence that fits, as it comes.
  void fill_up(const std::vector<u32>& anchors, FoundCopies& copies) {
    size_t size = search.images().size();
    for (u32 row : copies.chosen) search.take_items(&copies.listed[row * size]);
    for (u32 anchor : anchors) {
      pacer_.check();
      for (u32 least_next = 0, found = true; found; least_next = search.first_neighbour()) {
        u64 tries = kTriesPerCopy;
        found = false;
        bool stopped = search.from(anchor, tries, [&] { return found = true; }, least_next);
        copies.maximal &= found || !stopped;
        if (!found) break;
        copies.chosen.push_back(copies.listed.size() / size);
        keep(copies);
        search.take_items(search.images().data());
      }
    }
    search.release_items();
  }

  u64 room_, most_rows_ = 0;
  const Pacer& pacer_;
};

}  // namespace oofsg
