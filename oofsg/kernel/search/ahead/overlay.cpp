#include "search/ahead/overlay.h"

#include <tuple>
#include <utility>

namespace oofsg::ahead {
namespace {

// Deep enough to tell a peptide's backbone from a side chain, and one ring of a steroid from
// the next.
constexpr u32 kLikenessDepth = 5;
constexpr u32 kMostLooks = 120;  // for one likeness, which would explode in a dense graph

}  // namespace

void Overlay::set_host(const SmallGraph& host, const std::vector<u32>& needed) {
  host_ = &host;
  needed_ = &needed;
}

std::optional<BitSet> Overlay::witness(const SmallGraph& graph, const BitSet& open) {
  graph_ = &graph;
  wanted_ = &open;
  used_ = {};
  if (!placement_.embed([&](u32 from, u32 to, u32 image) { return promise(from, to, image); }))
    return std::nullopt;
  const std::vector<u32>& images = placement_.images;
  placed_ = placement_.vertices();
  for (u32 vertex : placed_) used_.add(images[vertex]);
  BitSet all = host_->all_edges(), found;
  for (const BitSet* among : {&open, &std::as_const(all)}) {
    wanted_ = among;
    for (size_t next = 0; next < placed_.size(); ++next) extend(placed_[next], *among);
    if (open == all) break;
  }
  for (u32 at = 0; at < host_->edges.size(); ++at) {
    Step edge = host_->edges[at];
    if (images[edge.from] == kNone || images[edge.to] == kNone) continue;
    if (graph[images[edge.from]].has({images[edge.to], edge.type})) found.add(at);
  }
  effort_.spend(host_->edges.size() + 4 * placed_.size());
  return found;
}

// Gives images to the neighbours of a vertex that has one, the most promising pairs first.
void Overlay::extend(u32 vertex, const BitSet& among) {
  std::vector<u32>& images = placement_.images;
  for (Arcs rest = (*host_)[vertex]; rest.size();) {
    Arcs wanted = rest.of_type(rest[0].type);
    rest.first = wanted.last;
    pairings_.clear();
    for (const Arc& arc : wanted) {
      if (images[arc.target] != kNone || !among.has(host_->edge_of(arc))) continue;
      bool is_lesser = (*needed_)[host_->edge_of(arc)] != kNone;
      for (Arc held : (*graph_)[images[vertex]].of_type(arc.type)) {
        if (!used_.has(held.target)) pairings_.push_back({!is_lesser, arc.target, held.target});
      }
    }
    if (pairings_.size() > 1) {
      for (Pairing& each : pairings_) each.promise += 2 * promise(vertex, each.vertex, each.image);
      std::sort(pairings_.begin(), pairings_.end(), [](Pairing a, Pairing b) {
        return std::tie(b.promise, a.vertex, a.image) < std::tie(a.promise, b.vertex, b.image);
      });
    }
    for (Pairing pairing : pairings_) {
      if (images[pairing.vertex] != kNone || used_.has(pairing.image)) continue;
      used_.add(images[pairing.vertex] = pairing.image);
      placed_.push_back(pairing.vertex);
    }
  }
}

u32 Overlay::likeness_at(const SmallGraph& graph, const BitSet& open, u32 image) {
  graph_ = &graph;
  wanted_ = &open;
  used_ = {};
  placement_.images.assign(host_->size(), kNone);
  return promise(kNone, placement_.vertices()[0], image);
}

u32 Overlay::promise(u32 from, u32 vertex, u32 image) {
  looks_left_ = kMostLooks;
  u32 found = likeness(from, from == kNone ? kNone : placement_.images[from], vertex, image,
                       kLikenessDepth);
  effort_.spend(4 * (1 + kMostLooks - looks_left_));
  return found;
}

// About how many edges within some steps beyond the vertex would find an image beyond its own.
u32 Overlay::likeness(u32 from, u32 from_image, u32 vertex, u32 image, u32 depth) {
  constexpr u32 kMostPairs = 12, kClosesARing = 3;
  const std::vector<u32>& images = placement_.images;
  std::array<Pairing, kMostPairs> pairs;
  u32 count = 0, total = 0;
  for (const Arc& arc : (*host_)[vertex]) {
    if (arc.target == from || !wanted_->has(host_->edge_of(arc))) continue;
    if (images[arc.target] != kNone) {
      total += kClosesARing * (*graph_)[image].has({images[arc.target], arc.type});
      continue;
    }
    for (Arc held : (*graph_)[image].of_type(arc.type)) {
      if (count == kMostPairs) break;
      if (held.target == from_image || used_.has(held.target)) continue;
      u32 beyond = 0;
      if (depth > 1 && looks_left_ > 0) {
        --looks_left_;
        beyond = likeness(vertex, image, arc.target, held.target, depth - 1);
      }
      pairs[count++] = {1 + beyond, arc.target, held.target};
    }
  }
  while (count) {
    Pairing best = *std::max_element(pairs.begin(), pairs.begin() + count,
                                     [](Pairing a, Pairing b) { return a.promise < b.promise; });
    total += best.promise;
    auto clashes = [=](Pairing own) {
      return own.vertex == best.vertex || own.image == best.image;
    };
    count = std::remove_if(pairs.begin(), pairs.begin() + count, clashes) - pairs.begin();
  }
  return total;
}

}  // namespace oofsg::ahead
