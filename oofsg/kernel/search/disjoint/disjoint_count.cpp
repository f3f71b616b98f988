#include "search/disjoint/disjoint_count.h"

#include <optional>

#include "search/images/image_finder.h"

namespace oofsg {
namespace {

template <class Graph>
class DisjointCounter {
 public:
  DisjointCounter(const Network& network, Graph& reader, const DisjointWork& work, Pacer& pacer)
      : kind_(kind_of(network.alphabet)),
        network_(reader),
        work_(work),
        vertices_(network.vertices),
        least_images_(work.by_edges ? 1 : std::max<u64>(work.threshold, 1)),
        images_(network.alphabet, reader, {0, vertices_}, true, pacer, true),
        parent_({0, vertices_}),
        copies_(network, reader, work.by_edges, work.room, pacer) {}

  // The pattern whose children are counted next.
  void start(const Code& code) {
    reserve_tables(code);
    images_.start(code);
    if (code.size() > 1) keep_only_images();
    parent_ = images_.table;
  }

  // Empty if it takes more than bounded work, and `thorough` does not allow that.
  std::optional<u64> count_child(const Code& code, bool thorough) {
    auto extend = [&] { return images_.table = parent_, images_.extend(code, least_images_); };
    if (!extend()) return 0;
    if (kind_.may_report(code)) return count(code, thorough);
    if (!may_begin_a_frequent_clique()) return 0;
    // A greedy count may fall short where the bound does not, and then the code does not grow.
    return work_.approximate ? (extend(), count(code, thorough)) : work_.threshold;
  }

  std::optional<u64> count(const Code& code, bool thorough) {
    const std::vector<u32>& sizes = images_.table.sizes;
    anchor_ = std::min_element(sizes.begin(), sizes.end()) - sizes.begin();
    copies_.search.prepare(code, anchor_);
    least_ = doubt_ = 0;
    held_ = tables_;
    open_.clear();
    crowded_.clear();
    for_each_section([&](u32 section) {
      FoundCopies found = copies_.find(anchors_, false, held_);
      least_ += found.chosen.size();
      if (work_.approximate) return;
      if (found.complete) return note_open(found);
      // Every occurrence has one of the items of a maximal packing.
      u64 size = found.chosen.size();
      crowded_.push_back({section, size, found.maximal ? size * copies_.search.width() : kNone});
    });
    if (!crowded_.empty()) bound_crowded();
    if (is_decided()) return least_;
    if (!thorough) return {};
    list_crowded();
    solve_open();
    return least_;
  }

  u64 weight() const {
    return std::accumulate(images_.table.sizes.begin(), images_.table.sizes.end(), u64{0});
  }

 private:
  // A section with more occurrences than are listed at first, and bounds on its packing.
  struct Crowded {
    u32 section;
    u64 least, most;
  };

  bool is_decided() const { return doubt_ == 0 || least_ + doubt_ < work_.threshold; }

  // The finder's list of vertices, the anchors, and three tables.
  void reserve_tables(const Code& code) {
    tables_ = vertices_ * (8 + 3 * (code.size() + 2) / 8);
    if (tables_ > work_.room) throw TooManyOccurrences();
  }

  // A code that is only on the way needs no packing. Its images as a beginning bound the support of
  // each clique that grows from it, as in `bound_crowded`.
  bool may_begin_a_frequent_clique() {
    images_.share_sets(Reading::kBeginning);
    const std::vector<u32>& sets = images_.sets;
    for (u32 position = 0; position < sets.size(); ++position) {
      u64 needed = work_.threshold * std::count(sets.begin(), sets.end(), position), room = 0;
      if (needed == 0) continue;
      ImageCursor cursor;
      if (work_.by_edges) {
        images_.count(position, 0, kNone, cursor);
        images_.table.for_each(position, [&](u32 vertex) {
          return room += network_.all(vertex).size() / (sets.size() - 1), true;
        });
      } else if (needed <= vertices_) {
        room = images_.count(position, needed, needed, cursor);
      }
      if (room < needed) return false;
    }
    return true;
  }

  // A greedy packing starts from these, so it must have those of the code as it stands.
  void keep_only_images() {
    images_.share_sets(work_.approximate ? Reading::kWhole : Reading::kBeginning);
    for (u32 position = 0; position < images_.sets.size(); ++position) {
      ImageCursor cursor;
      u32 set = images_.sets[position];
      set == position ? void(images_.count(set, 0, kNone, cursor))
                      : images_.table.intersect(position, set);
    }
  }

  u32 section_of(u32 vertex) const {
    const std::vector<u32>& ends = work_.sections;
    return std::upper_bound(ends.begin(), ends.end(), vertex) - ends.begin();
  }

  // Calls `take` with `anchors_` set, for each section that has any.
  template <class Take>
  void for_each_section(Take take) {
    u32 section = 0;
    anchors_.clear();
    images_.table.for_each(anchor_, [&](u32 vertex) {
      if (vertex >= work_.sections[section]) {
        if (!anchors_.empty()) take(section);
        anchors_.clear();
        section = section_of(vertex);
      }
      return anchors_.push_back(vertex), true;
    });
    if (!anchors_.empty()) take(section);
  }

  void note_open(FoundCopies& found) {
    for (Tangle& tangle : found.open) {
      doubt_ += tangle.most - tangle.least();
      held_ += 2 * sizeof(u32) * (tangle.items.size() + 2 * tangle.size());
      open_.push_back(std::move(tangle));
    }
  }

  // How many disjoint occurrences can have this vertex at this position.
  u64 capacity(u32 position, u32 vertex) {
    if (!work_.by_edges) return 1;
    u64 most = kNone;
    Arcs own = images_.pattern[position];
    for (Arc arc : own)
      most =
          std::min(most, network_.of_type(vertex, arc.type).size() / own.of_type(arc.type).size());
    return most;
  }

  // For vertices this is minimum image support, shared among the positions of one orbit.
  void bound_crowded() {
    keep_only_images();
    const std::vector<u32>& sets = images_.sets;
    for (u32 position = 0; position < sets.size(); ++position) {
      u64 alike = std::count(sets.begin(), sets.end(), position);
      if (alike == 0) continue;
      std::vector<u64> sums(work_.sections.size());
      images_.table.for_each(position, [&](u32 vertex) {
        return sums[section_of(vertex)] += capacity(position, vertex), true;
      });
      for (Crowded& each : crowded_) each.most = std::min(each.most, sums[each.section] / alike);
    }
    for (const Crowded& each : crowded_) doubt_ += each.most - each.least;
  }

  void list_crowded() {
    auto next = crowded_.begin();
    for_each_section([&](u32 section) {
      while (next != crowded_.end() && next->section < section) ++next;
      if (next == crowded_.end() || next->section > section) return;
      if (next->least == next->most || is_decided()) return;
      FoundCopies found = copies_.find(anchors_, true, held_);
      least_ += found.chosen.size() - next->least;
      doubt_ -= next->most - next->least;
      note_open(found);
    });
  }

  // Small tangles go first: they may show that the pattern is rare.
  void solve_open() {
    std::stable_sort(open_.begin(), open_.end(),
                     [](const Tangle& a, const Tangle& b) { return a.size() < b.size(); });
    for (const Tangle& tangle : open_) {
      if (is_decided()) return;
      least_ -= tangle.least();
      doubt_ -= tangle.most - tangle.least();
      least_ += work_.solve(tangle, work_.threshold - std::min(work_.threshold, least_ + doubt_));
    }
  }

  const Kind& kind_;
  Graph& network_;
  const DisjointWork& work_;
  u32 vertices_, least_images_, anchor_ = 0;
  ImageFinder<Graph> images_;
  ImageTable parent_;
  CopyFinder<Graph> copies_;
  u64 least_ = 0, doubt_ = 0;  // the support is from `least_` to their sum
  u64 tables_ = 0, held_ = 0;  // bytes
  std::vector<u32> anchors_;
  std::vector<Tangle> open_;
  std::vector<Crowded> crowded_;
};

void check_sections(const Network& network, const std::vector<u32>& ends) {
  require(
      !ends.empty() && ends.back() == network.vertices && std::is_sorted(ends.begin(), ends.end()),
      "the sections are of another network");
}

}  // namespace

DisjointCounts count_disjoint(const Network& network, const Plan& plan, const DisjointWork& work,
                              u32 first, double seconds, Pacer& pacer) {
  require(&network.alphabet == &plan.alphabet, "network and plan belong to different runs");
  check_sections(network, work.sections);
  DisjointCounts counts{Tally(plan.size()), first, 0};
  auto started = std::chrono::steady_clock::now();
  with_reader(network, [&](auto& reader) {
    DisjointCounter counter(network, reader, work, pacer);
    Code code;
    for (u32 &node = counts.next, parent = kNone; node < plan.size(); ++node) {
      require(plan.roles[node] != Role::kWildcard, "copies cannot be counted for a wildcard");
      if (!plan.is_candidate(node)) continue;
      std::chrono::duration<double> spent = std::chrono::steady_clock::now() - started;
      if (node > first && spent.count() >= seconds) return;
      std::optional<u64> support;
      try {
        if (parent != plan.tree.up[node]) {
          plan.tree.spell(parent = plan.tree.up[node], code);
          counter.start(code);
        }
        plan.tree.spell(node, code);
        support = counter.count_child(code, node == first);
      } catch (const TooManyOccurrences&) {
        if (node == first) throw;
      }
      if (!support) return;
      counts.tally.counts[node].graphs = *support;
      counts.tally.counts[node].rows = counter.weight();
      counts.tally.instances += *support;
      ++pacer.steps;
    }
  });
  for (u32 node = counts.next; node < plan.size(); ++node) counts.left += plan.is_candidate(node);
  return counts;
}

std::vector<u64> count_disjoint_edges(const Network& network, const std::vector<u32>& types,
                                      const DisjointWork& work, Pacer& pacer) {
  check_sections(network, work.sections);
  const Alphabet& alphabet = network.alphabet;
  for (u32 type : types) require(type < alphabet.edge_types(), "no such edge");
  return with_reader(network, [&](auto& reader) {
    std::vector<u64> supports;
    if (work.by_edges) {  // no two of them share an edge
      std::vector<u64> edges(alphabet.edge_types());
      for (u32 vertex = 0; vertex < network.vertices; ++vertex) {
        pacer.check();
        for (ArcRange arcs = reader.all(vertex); arcs.size(); ++arcs.first) {
          Arc arc = reader.arcs[arcs.first];
          edges[arc.type] += alphabet.types[arc.type].reverse != arc.type || vertex <= arc.target;
        }
      }
      for (u32 type : types) supports.push_back(edges[type]);
      return supports;
    }
    DisjointCounter counter(network, reader, work, pacer);
    for (u32 type : types) {
      Code code{alphabet.spelling.first_step(type, alphabet)};
      counter.start(code);
      supports.push_back(*counter.count(code, true));
    }
    return supports;
  });
}

}  // namespace oofsg
