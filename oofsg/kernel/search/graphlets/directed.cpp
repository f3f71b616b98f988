#include "search/graphlets/directed.h"

#include <array>

namespace oofsg {
namespace {

// A way of walking two links is one of nine, numbered from 0.
constexpr u32 kTwoWays = 9;
constexpr u32 two_ways(u32 first, u32 second) { return 3 * first + second - 4; }
constexpr u32 first_way(u32 both) { return both / 3 + 1; }
constexpr u32 second_way(u32 both) { return both % 3 + 1; }

// The index of the result for one link, which has this way as `low` sees it.
constexpr u32 link_at(u32 low, u32 high, u32 way) { return way << 2 * place_of_pair(low, high); }

class DirectedCounter {
 public:
  DirectedCounter(const RankedGraph& graph, u32 positions)
      : graph_(graph),
        positions_(positions),
        sums_(size_t{1} << positions * (positions - 1)),
        degrees_(graph.size()),
        marks_(graph.size()),
        found_(graph.size() + size_t{1}),
        wedges_(positions == 4 ? graph.size() : 0) {
    for (u32 vertex = 0; vertex < graph.size(); ++vertex) {
      for (u32 arc = graph.starts[vertex]; arc < graph.end(vertex); ++arc) {
        ++degrees_[vertex][graph.ways[arc]];
      }
    }
  }

  std::vector<WideCount> count(const Pacer& pacer) {
    for (u32 vertex = 0; vertex < graph_.size(); ++vertex) {
      pacer.check();
      if (graph_.degree(vertex) < 2) continue;
      add_stars(vertex);
      add_cliques(vertex);
      if (positions_ == 4) add_edges_below(vertex);
    }
    return in_all_orders();
  }

 private:
  // A formula may meet each copy several times, with its vertices in different orders. The sums are
  // in sixths, so that every formula can give each copy the same weight.
  static constexpr u32 kOnce = 6, kTwice = 3, kSixTimes = 1;

  void add_stars(u32 centre) {
    const Degrees& degrees = degrees_[centre];
    for (u32 both = 0; both < kTwoWays; ++both) {
      u32 one = first_way(both), two = second_way(both);
      WideCount pairs = u64{degrees[one]} * (degrees[two] - (one == two));
      u32 links = link_at(0, 1, one) | link_at(0, 2, two);
      if (positions_ == 3) sums_[links] += kTwice * pairs;
      for (u32 way = kLinkOut; positions_ == 4 && pairs && way <= kLinkBoth; ++way) {
        u32 left = degrees[way] - (way == one) - (way == two);
        sums_[links | link_at(0, 3, way)] += kSixTimes * pairs * left;
      }
    }
  }

  // The triangles or four-cliques whose lowest vertex this is. Only these patterns are listed.
  void add_cliques(u32 lowest) {
    u32 first = graph_.ups[lowest], higher = graph_.end(lowest) - first;
    if (higher + 1 < positions_) return;
    const u32* targets = graph_.targets.data();
    const u8 *ways = graph_.ways.data(), *own = ways + first;
    size_t words = (higher + 63) / 64;
    if (positions_ == 4)
      rows_.assign(higher * words, 0), ways_among_.resize(size_t{higher} * higher);
    for (u32 place = 0; place < higher; ++place) marks_[targets[first + place]] = place + 1;
    // Going downwards, a row is made after all the rows that it is compared with.
    for (u32 place = higher - 1; place-- > 0;) {
      u32 count = 0, middle = targets[first + place];
      for (u32 arc = graph_.ups[middle], end = graph_.end(middle); arc < end; ++arc) {
        found_[count] = arc;
        count += marks_[targets[arc]] != 0;
      }
      for (u32 at = count; at-- > 0;) {
        u32 third = marks_[targets[found_[at]]] - 1, way = ways[found_[at]];
        u32 links = link_at(0, 1, own[place]) | link_at(0, 2, own[third]) | link_at(1, 2, way);
        if (positions_ == 3) {
          sums_[links] += kOnce;
          continue;
        }
        u64* row = &rows_[place * words];
        u8* from_second = &ways_among_[size_t{place} * higher];
        const u8* from_third = &ways_among_[size_t{third} * higher];
        for (size_t word = third / 64; word < words; ++word) {
          for (u64 bits = row[word] & rows_[third * words + word]; bits; bits &= bits - 1) {
            u32 last = 64 * word + __builtin_ctzll(bits);
            sums_[links | link_at(0, 3, own[last]) | link_at(1, 3, from_second[last]) |
                  link_at(2, 3, from_third[last])] += kOnce;
          }
        }
        row[third / 64] |= u64{1} << third % 64;
        from_second[third] = way;
      }
    }
    for (u32 place = 0; place < higher; ++place) marks_[targets[first + place]] = 0;
  }

  // One scan from each lower neighbour gives the triangles on that edge, and the wedges from `top`.
  void add_edges_below(u32 top) {
    const u32* targets = graph_.targets.data();
    const u8* ways = graph_.ways.data();
    for (u32 arc = graph_.starts[top]; arc < graph_.end(top); ++arc)
      marks_[targets[arc]] = ways[arc];
    u32 reached = 0;
    u64 cycles[kTwoWays][kTwoWays] = {};
    for (u32 edge = graph_.starts[top]; edge < graph_.ups[top]; ++edge) {
      u32 low = targets[edge], way = ways[edge];
      if (graph_.degree(low) < 2) continue;
      Triangles triangles = {};
      for (u32 arc = graph_.starts[low]; arc < graph_.end(low); ++arc) {
        ++triangles[marks_[targets[arc]]][ways[arc]];
      }
      add_edge(top, low, way, triangles);
      for (u32 arc = graph_.starts[low]; targets[arc] < top; ++arc) {
        Wedges& before = wedges_[targets[arc]];
        u32 both = two_ways(way, ways[arc]);
        found_[reached] = targets[arc];
        reached += before.total++ == 0;
        for (u32 other = 0; other < kTwoWays; ++other) cycles[both][other] += before.by_ways[other];
        ++before.by_ways[both];
      }
    }
    for (u32 at = 0; at < reached; ++at) wedges_[found_[at]] = {};
    for (u32 arc = graph_.starts[top]; arc < graph_.end(top); ++arc) marks_[targets[arc]] = 0;
    for (u32 one = 0; reached && one < kTwoWays; ++one) {
      for (u32 two = 0; two < kTwoWays; ++two) {
        if (!cycles[one][two]) continue;
        sums_[link_at(0, 1, first_way(one)) | link_at(1, 3, second_way(one)) |
              link_at(0, 2, first_way(two)) | link_at(2, 3, second_way(two))] +=
            WideCount{cycles[one][two]} * kOnce;
      }
    }
  }

  // By the ways from an edge's two ends to the third vertex. The row for no link is not read.
  using Triangles = u32[4][4];

  // The patterns that have this edge in the middle, at the positions 0 and 1.
  void add_edge(u32 top, u32 low, u32 way, const Triangles& triangles) {
    Degrees at_top = degrees_[top], at_low = degrees_[low];
    --at_top[way], --at_low[opposite_way(way)];
    for (u32 both = 0; both < kTwoWays; ++both) {
      u32 one = first_way(both), two = second_way(both), edge = link_at(0, 1, way);
      u64 apexes = triangles[one][two], paths = u64{at_top[one]} * at_low[two] - apexes;
      sums_[edge | link_at(0, 2, one) | link_at(1, 3, two)] += WideCount{paths} * kOnce;
      if (!apexes) continue;
      u32 triangle = edge | link_at(0, 2, one) | link_at(1, 2, two);
      auto add = [&](u32 links, u32 choices) {
        sums_[triangle | links] += WideCount{apexes * choices} * kTwice;
      };
      for (u32 tail = kLinkOut; tail <= kLinkBoth; ++tail) {
        add(link_at(0, 3, tail), at_top[tail] - (tail == one));
        add(link_at(1, 3, tail), at_low[tail] - (tail == two));
        for (u32 back = kLinkOut; back <= kLinkBoth; ++back) {
          add(link_at(0, 3, tail) | link_at(1, 3, back),
              triangles[tail][back] - (tail == one && back == two));
        }
      }
    }
  }

  // Each order of the positions gives every copy one embedding.
  std::vector<WideCount> in_all_orders() const {
    std::vector<WideCount> embeddings(sums_.size());
    for (u32 links = 0; links < sums_.size(); ++links) {
      if (!sums_[links]) continue;
      u32 order[] = {0, 1, 2, 3};
      do {
        u32 moved = 0;
        for (u32 high = 1; high < positions_; ++high) {
          for (u32 low = 0; low < high; ++low) {
            u32 way = links >> 2 * place_of_pair(low, high) & kLinkBoth;
            u32 one = order[low], two = order[high];
            moved |= one < two ? link_at(one, two, way) : link_at(two, one, opposite_way(way));
          }
        }
        embeddings[moved] += sums_[links];
      } while (std::next_permutation(order, order + positions_));
    }
    for (WideCount& each : embeddings) {
      each = each >> 64 ? each / kOnce : u64(each) / kOnce;
    }
    return embeddings;
  }

  using Degrees = std::array<u32, 4>;  // by LinkWay
  struct Wedges {
    u32 total, by_ways[kTwoWays];
  };

  const RankedGraph& graph_;
  u32 positions_;
  std::vector<WideCount> sums_;
  std::vector<Degrees> degrees_;
  std::vector<u32> marks_;  // per vertex; all are 0 between two calls
  std::vector<u32> found_;
  std::vector<Wedges> wedges_;  // per vertex: those that lead to it from the present one
  // The links among one vertex's higher neighbours, as matrices of bits and of ways.
  std::vector<u64> rows_;
  std::vector<u8> ways_among_;
};

}  // namespace

std::vector<WideCount> count_directed(const RankedGraph& graph, u32 positions, const Pacer& pacer) {
  require(positions == 3 || positions == 4, "the directed formulas are for three or four vertices");
  return DirectedCounter(graph, positions).count(pacer);
}

}  // namespace oofsg
