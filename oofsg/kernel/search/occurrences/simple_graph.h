// A graph as a census of vertex sets sees it: with no loops and no parallel edges. A vertex's label
// and loops together are its colour, and all edges from one vertex to another are their bond.
//
// Vertices are ranked by their numbers of arcs, and then by their own numbers. Neighbours are
// listed from the lowest rank up. The graph in memory and the one on disk agree on both, so a
// census can pause in one and go on in the other.
#pragma once

#include <unordered_map>

#include "base/pacer.h"
#include "search/occurrences/arc_lists.h"
#include "search/occurrences/triples.h"

namespace oofsg {

// An edge that the alphabet lacks has this in place of a Type's link.
constexpr u32 kRareLink = kNone;

// Numbers the colours and bonds as they are met. Each is a list of links, after a label or nothing.
class Palette {
 public:
  static constexpr u32 kNoBond = 0;

  explicit Palette(const Alphabet& its_alphabet) : alphabet(its_alphabet) { bonds.add(kNone, 0); }

  template <class Graph>
  u32 colour_of(Graph& graph, u32 vertex) {
    ArcRange arcs = graph.all(vertex);
    u32 first = arcs.size() ? graph.arcs[arcs.first].type : kNone;
    u32 colour = colours.add(kNone, is_rare(first) ? kNone : alphabet.types[first].source);
    if (!graph.has_loops) return colour;
    for (u64 at = arcs.first; at < arcs.last && graph.arcs[at].target == vertex; ++at)
      colour = colours.add(colour, link_of(graph.arcs[at].type));
    // Rare edges are listed last, and other loops first.
    if (!is_rare(first) && graph.holds(arcs, {vertex, alphabet.rare_type()}))
      colour = colours.add(colour, kRareLink);
    return colour;
  }

  // Calls `take` with each neighbour's rank, the bond to it and the type of one of its arcs, from
  // the lowest rank up.
  template <class Graph, class Take>
  void for_each_neighbour(Graph& graph, u32 vertex, Take take) {
    ranked_.clear();
    for (ArcRange arcs = graph.all(vertex); arcs.size(); ++arcs.first) {
      Arc arc = graph.arcs[arcs.first];
      if (arc.target != vertex) ranked_.emplace_back(rank_of(graph, arc.target), arc.type);
    }
    std::sort(ranked_.begin(), ranked_.end());
    for (size_t at = 0; at < ranked_.size();) {
      u64 rank = ranked_[at].first;
      u32 bond = kNoBond;
      for (; at < ranked_.size() && ranked_[at].first == rank; ++at)
        bond = bonds.add(bond, link_of(ranked_[at].second));
      take(rank, bond, ranked_[at - 1].second);
    }
  }

  // Its lower half is the vertex.
  template <class Graph>
  static u64 rank_of(Graph& graph, u32 vertex) {
    return graph.all(vertex).size() << 32 | vertex;
  }

  const Alphabet& alphabet;
  Triples colours;  // kNone and a label, or else a colour and the link of one more loop
  Triples bonds;    // a bond, and the link of one more edge

 private:
  bool is_rare(u32 type) const { return type >= alphabet.edge_types(); }
  u32 link_of(u32 type) const { return is_rare(type) ? kRareLink : alphabet.types[type].link; }

  std::vector<std::pair<u64, u32>> ranked_;
};

struct Neighbour {
  u32 vertex, bond;
};

// In memory, where threads share it. Its vertices are numbered by their ranks, from 0.
struct SimpleGraph {
  // From the vertices [its_first, last), which no arc leaves.
  template <class Graph>
  SimpleGraph(const Alphabet& alphabet, Graph& graph, u32 its_first, u32 last, const Pacer& pacer)
      : palette(alphabet), first(its_first), numbers(last - first) {
    std::vector<u64> ranks;
    ranks.reserve(last - first);
    for (u32 vertex = first; vertex < last; ++vertex)
      ranks.push_back(Palette::rank_of(graph, vertex));
    std::sort(ranks.begin(), ranks.end());
    for (u32 at = 0; at < ranks.size(); ++at) numbers[u32(ranks[at]) - first] = at;
    colours.reserve(ranks.size());
    starts.reserve(ranks.size());
    neighbours.reserve(ranks.size() + graph.starts[last] - graph.starts[first]);
    for (u64 rank : ranks) {
      pacer.check();
      colours.push_back(palette.colour_of(graph, u32(rank)));
      starts.push_back(neighbours.size());
      palette.for_each_neighbour(graph, u32(rank), [&](u64 other, u32 bond, u32) {
        neighbours.push_back({numbers[u32(other) - first], bond});
      });
      neighbours.push_back({kNone, Palette::kNoBond});
    }
  }

  // At its peak, with a word for each vertex in each of the threads.
  static u64 bytes_for(u64 vertices, u64 arcs, u32 threads) {
    return (32 + 4 * u64{threads}) * vertices + sizeof(Neighbour) * arcs;
  }

  Palette palette;
  u32 first;
  std::vector<u32> numbers;  // per vertex of the original graph, from `first` on
  std::vector<u32> colours;
  std::vector<u64> starts;
  std::vector<Neighbour> neighbours;  // Each list ends with the vertex kNone.
};

// The two classes below give a census the same view of a graph, with a mark on each vertex. A
// vertex starts with the mark that `mark_of` gives for its colour. `enter` gives the view's number
// for a vertex of the original graph, and may hide all that rank as high. A list of neighbours ends
// at the first that is not below `ceiling`.

class MarksInMemory {
 public:
  explicit MarksInMemory(const SimpleGraph& graph) : graph_(graph) {}

  const Palette& palette() const { return graph_.palette; }
  bool palette_is_complete() const { return true; }

  template <class MarkOf>
  void prepare(MarkOf mark_of) {
    marks_.reserve(graph_.colours.size());
    for (u32 colour : graph_.colours) marks_.push_back(mark_of(colour));
  }

  u32 enter(u32 root, bool is_ceiling) {
    u32 number = graph_.numbers[root - graph_.first];
    ceiling = is_ceiling ? number : kNone;
    return number;
  }

  const Neighbour* neighbours(u32 vertex) const {
    return &graph_.neighbours[graph_.starts[vertex]];
  }
  u32 mark(u32 vertex) const { return marks_[vertex]; }
  u32 mark(const Neighbour* listed) const { return marks_[listed->vertex]; }
  void set_mark(u32 vertex, u32 mark) { marks_[vertex] = mark; }
  void unmark(u32 vertex, u32 mark) { marks_[vertex] = mark; }

  u32 ceiling = kNone;

 private:
  const SimpleGraph& graph_;
  std::vector<u32> marks_;
};

// It holds only the marks around the vertices in hand, and a list only until the next is asked for.
template <class Graph>
class MarksOnDisk {
 public:
  MarksOnDisk(const Alphabet& alphabet, Graph& graph) : graph_(graph), palette_(alphabet) {}

  const Palette& palette() const { return palette_; }
  bool palette_is_complete() const { return false; }
  void prepare(std::function<u32(u32)> mark_of) { mark_of_ = std::move(mark_of); }

  u32 enter(u32 root, bool is_ceiling) {
    highest_ = is_ceiling ? Palette::rank_of(graph_, root) : ~u64{0};
    return root;
  }

  const Neighbour* neighbours(u32 vertex) {
    list_.clear();
    labels_.clear();
    palette_.for_each_neighbour(graph_, vertex, [&](u64 rank, u32 bond, u32 type) {
      if (rank >= highest_) return;
      list_.push_back({u32(rank), bond});
      labels_.push_back(palette_.alphabet.types[type].target);
    });
    list_.push_back({kNone, Palette::kNoBond});
    return list_.data();
  }

  void set_mark(u32 vertex, u32 mark) { marks_[vertex] = mark; }
  // Gives a vertex its first mark back.
  void unmark(u32 vertex, u32) { marks_.erase(vertex); }

  u32 mark(u32 vertex) {
    auto held = marks_.find(vertex);
    return held != marks_.end() ? held->second : mark_of_(palette_.colour_of(graph_, vertex));
  }

  // Without loops, the arc tells the colour, which spares a read far away.
  u32 mark(const Neighbour* listed) {
    if (graph_.has_loops || marks_.count(listed->vertex)) return mark(listed->vertex);
    return mark_of_(palette_.colours.add(kNone, labels_[listed - list_.data()]));
  }

  static constexpr u32 ceiling = kNone;

 private:
  Graph& graph_;
  Palette palette_;
  std::function<u32(u32)> mark_of_;
  u64 highest_ = 0;
  std::unordered_map<u32, u32> marks_;
  std::vector<Neighbour> list_;
  std::vector<u32> labels_;  // of the vertices in the list
};

}  // namespace oofsg
