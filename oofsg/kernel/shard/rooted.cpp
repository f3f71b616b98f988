#include "shard/rooted.h"

#include <array>
#include <utility>

#include "base/pacer.h"
#include "shard/census.h"

namespace oofsg {
namespace {

class PathCensus {
 public:
  PathCensus(const Shard& shard, std::string_view labels, u32 part, u32 parts, u32 longest,
             size_t most_bytes)
      : shard_(shard),
        forest_(shard),
        part_(part),
        parts_(parts),
        longest_(longest),
        bytes_left_(most_bytes),
        nearest_(shard.labels.size(), kNone) {
    Dictionary known;
    for (Reader in(labels); !in.done();) known.add(CensusRow::read(in).key);
    for (size_t label = 0; label < shard.labels.size(); ++label) {
      std::string text(shard.labels[label]);
      on_vertices_.push_back(known.find(kVertexTag + text) != kNone);
      on_edges_.push_back(known.find(kEdgeLabelTag + text) != kNone);
      hashes_.push_back(hash_text(text));
    }
  }

  void add(u32 graph) {
    forest_.load(graph);
    const u32* labels = shard_.vertex_labels.data() + shard_.vertex_starts[graph];
    auto leave_up_to = [&](u32 ancestor) {
      for (; !path_.empty() && path_.back().vertex != ancestor; path_.pop_back()) {
        u32 label = labels[path_.back().vertex];
        if (on_vertices_[label] && (nearest_[label] = path_.back().hidden) == kNone)
          distinct_above_.pop_back();
      }
    };
    for (u32 vertex : forest_.order) {
      leave_up_to(forest_.parents[vertex]);
      u32 label = labels[vertex], edge = forest_.edge_labels[vertex], depth = path_.size();
      path_.push_back({vertex, nearest_[label]});
      if (!on_vertices_[label]) continue;
      if (!distinct_above_.empty() && on_edges_[edge]) {
        for_each_label_above(depth, labels, [&](u32 source) { see({source, edge, label}, graph); });
      }
      if (std::exchange(nearest_[label], depth) == kNone) distinct_above_.push_back(label);
    }
    leave_up_to(kNone);
  }

  std::string rows() const {
    Writer out;
    for (size_t at = 0; at < seen_.size(); ++at) {
      auto [source, edge, target] = Reader(triples_.texts()[at]).value<Triple>();
      std::string key =
          edge_key(false, shard_.labels[source], shard_.labels[edge], shard_.labels[target]);
      CensusRow{seen_[at].graphs, seen_[at].lower_ends, key}.write(out);
    }
    return std::move(out.data);
  }

 private:
  using Triple = std::array<u32, 3>;
  struct Seen {
    u32 graphs = 0, lower_ends = 0, last_graph = kNone;
  };

  struct Open {
    u32 vertex;
    u32 hidden;  // the depth of the nearest vertex above it with the same label, or kNone
  };

  // It goes through the labels or through the ancestors, whichever are fewer.
  template <class Visit>
  void for_each_label_above(u32 depth, const u32* labels, Visit visit) const {
    if (distinct_above_.size() <= longest_) {
      for (u32 label : distinct_above_) {
        if (depth - nearest_[label] <= longest_) visit(label);
      }
      return;
    }
    for (u32 above = depth - longest_; above < depth; ++above) {
      if (u32 label = labels[path_[above].vertex]; nearest_[label] == above) visit(label);
    }
  }

  void see(Triple triple, u32 graph) {
    u32 hash = hashes_[triple[0]] + 3 * hashes_[triple[1]] + 5 * hashes_[triple[2]];
    if (parts_ > 1 && static_cast<u32>(mix(hash)) % parts_ != part_) return;
    u32 number = triples_.add({reinterpret_cast<const char*>(triple.data()), sizeof triple});
    if (number == seen_.size()) {
      constexpr size_t kBytesBesideLabels = 32;
      size_t bytes = kBytesBesideLabels;
      for (u32 label : triple) bytes += shard_.labels[label].size();
      if (bytes > bytes_left_) throw Overflow();
      bytes_left_ -= bytes;
      seen_.emplace_back();
    }
    seen_[number].graphs += std::exchange(seen_[number].last_graph, graph) != graph;
    ++seen_[number].lower_ends;
  }

  const Shard& shard_;
  PreOrder forest_;
  u32 part_, parts_, longest_;
  size_t bytes_left_;
  std::vector<u8> on_vertices_, on_edges_;  // per label: whether it is frequent there
  std::vector<u32> hashes_;                 // per label
  std::vector<Open> path_;                  // from the root to the latest vertex
  std::vector<u32> nearest_;  // per label: the last depth at which the path has it, or kNone
  std::vector<u32> distinct_above_;
  Dictionary triples_;
  std::vector<Seen> seen_;
};

}  // namespace

void PreOrder::load(u32 graph) {
  find_parents(graph);
  u32 size = parents.size(), first_root = kNone;
  first_child_.assign(size, kNone);
  next_sibling_.resize(size);
  for (u32 vertex = size; vertex-- > 0;) {
    u32& first = parents[vertex] == kNone ? first_root : first_child_[parents[vertex]];
    next_sibling_[vertex] = std::exchange(first, vertex);
  }
  order.clear();
  for (u32 vertex = first_root; vertex != kNone;) {
    order.push_back(vertex);
    if (first_child_[vertex] != kNone) {
      vertex = first_child_[vertex];
      continue;
    }
    while (next_sibling_[vertex] == kNone && parents[vertex] != kNone) vertex = parents[vertex];
    vertex = next_sibling_[vertex];
  }
  if (order.size() == size) return;
  // What no root reaches hangs from a cycle, and going up for long enough ends on that.
  std::vector<u8> reached(size);
  for (u32 vertex : order) reached[vertex] = 1;
  u32 vertex = 0;
  while (reached[vertex]) ++vertex;
  while (!std::exchange(reached[vertex], 1)) vertex = parents[vertex];
  fail(graph, vertex, "lies on a cycle");
}

void PreOrder::find_parents(u32 graph) {
  parents.assign(shard_.vertex_count(graph), kNone);
  edge_labels.resize(parents.size());
  for (u32 edge = shard_.edge_starts[graph]; edge < shard_.edge_starts[graph + 1]; ++edge) {
    u32 parent = shard_.sources[edge], child = shard_.targets[edge], earlier = parents[child];
    u32 label = shard_.edge_label(edge);
    if (parent == child) fail(graph, child, "has a loop");
    if (earlier != kNone && earlier != parent) {
      fail(graph, child,
           "has two parents, " + named(graph, earlier) + " and " + named(graph, parent));
    }
    if (earlier == parent && edge_labels[child] != label) {
      fail(graph, child, "has two edges from " + named(graph, parent));
    }
    parents[child] = parent;
    edge_labels[child] = label;
  }
}

// A query has neither a name nor ids.
std::string PreOrder::named(u32 graph, u32 vertex) const {
  std::string id = shard_.vertex_id(graph, vertex);
  return id.empty() ? "number " + std::to_string(vertex) : '"' + id + '"';
}

void PreOrder::fail(u32 graph, u32 vertex, const std::string& fault) const {
  std::string name(shard_.names[graph]);
  throw TreeError((name.empty() ? "The graph for --containing" : "Graph \"" + name + '"') +
                  " is no forest: vertex " + named(graph, vertex) + " " + fault +
                  ". --trees needs edges from parent to child; --directed takes any graph.");
}

void check_forests(const Shard& shard, Mask mask) {
  PreOrder forest(shard);
  for (u32 graph = 0; graph < shard.size(); ++graph) {
    if (included(mask, graph)) forest.load(graph);
  }
}

std::string take_path_census(const Shard& shard, Mask mask, std::string_view labels, u32 part,
                             u32 parts, u32 longest, size_t most_bytes) {
  require(mask.empty() || mask.size() == shard.size(), "a mask does not fit its shard");
  require(part < parts, "no such part");
  PathCensus census(shard, labels, part, parts, longest, most_bytes);
  for (u32 graph = 0; graph < shard.size(); ++graph) {
    if (included(mask, graph)) census.add(graph);
  }
  return census.rows();
}

}  // namespace oofsg
