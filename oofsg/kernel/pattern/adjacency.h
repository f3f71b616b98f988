// Graphs and patterns as lists of arcs. Each edge is listed at both ends, and a loop once. A
// vertex's arcs are sorted by type and then by target, and none repeats. Types imply the labels.
#pragma once

#include <algorithm>
#include <numeric>

#include "pattern/code.h"

namespace oofsg {

// An edge as one of its ends lists it.
struct Arc {
  u32 target, type;

  bool operator<(Arc other) const {
    return type != other.type ? type < other.type : target < other.target;
  }
};

struct Arcs {
  static constexpr u32 kMostScanned = 12;  // in fewer, a binary search loses to its wrong guesses

  const Arc *first, *last;

  const Arc* begin() const { return first; }
  const Arc* end() const { return last; }
  u32 size() const { return last - first; }
  const Arc& operator[](u32 index) const { return first[index]; }

  Arcs of_type(u32 type) const {
    const Arc* start = first_where([=](Arc arc) { return arc.type >= type; });
    return {start, Arcs{start, last}.first_where([=](Arc arc) { return arc.type > type; })};
  }

  // Those whose type lies in [least, end).
  Arcs of_types(u32 least, u32 end) const {
    const Arc* start = first_where([=](Arc arc) { return arc.type >= least; });
    return {start, Arcs{start, last}.first_where([=](Arc arc) { return arc.type >= end; })};
  }

  bool has(Arc wanted) const {
    const Arc* found = first_where([=](Arc arc) { return !(arc < wanted); });
    return found != last && !(wanted < *found);
  }

  // Whether it has as many arcs of each type as `wanted`.
  bool has_types_of(Arcs wanted) const {
    const Arc* next = first;
    for (Arc arc : wanted) {
      next = Arcs{next, last}.first_where([=](Arc own) { return own.type >= arc.type; });
      if (next == last || (next++)->type != arc.type) return false;
    }
    return true;
  }

  // For a test that, once it holds, holds to the end.
  template <class Test>
  const Arc* first_where(Test test) const {
    if (size() <= kMostScanned) return std::find_if(first, last, test);
    return std::partition_point(first, last, [=](Arc arc) { return !test(arc); });
  }
};

// The arcs of the last step's type that a connected code has at that step's source, with its own.
inline u32 arcs_like_the_last(const Code& code, const Alphabet& alphabet) {
  Step last = code.back();
  u32 count = 0;
  for (Step edge : code) {
    count += edge.from == last.from
                 ? edge.type == last.type
                 : edge.to == last.from && alphabet.types[edge.type].reverse == last.type;
  }
  return count;
}

// Refers to arcs that something else owns.
struct GraphView {
  const u32* starts;  // per vertex, and one past the last
  const Arc* arcs;

  Arcs operator[](u32 vertex) const { return {arcs + starts[vertex], arcs + starts[vertex + 1]}; }
};

struct Adjacency {
  std::vector<u32> starts{0};
  std::vector<Arc> arcs;

  u32 size() const { return starts.size() - 1; }
  GraphView view() const { return {starts.data(), arcs.data()}; }
  Arcs operator[](u32 vertex) const { return view()[vertex]; }

  // From the edges of a connected pattern, such as its code.
  void load(const std::vector<Step>& edges, const Alphabet& alphabet) {
    u32 count = 0;
    for (Step edge : edges) count = std::max<u32>(count, std::max(edge.from, edge.to) + 1);
    starts.assign(count + 2, 0);
    for (Step edge : edges) {
      ++starts[edge.from + 2];
      starts[edge.to + 2] += edge.to != edge.from;
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    arcs.resize(starts.back());
    for (Step edge : edges) {
      arcs[starts[edge.from + 1]++] = {edge.to, edge.type};
      if (edge.to == edge.from) continue;
      arcs[starts[edge.to + 1]++] = {edge.from, alphabet.types[edge.type].reverse};
    }
    starts.pop_back();
    for (u32 vertex = 0; vertex < count; ++vertex) {
      std::sort(arcs.begin() + starts[vertex], arcs.begin() + starts[vertex + 1]);
    }
  }
};

}  // namespace oofsg
