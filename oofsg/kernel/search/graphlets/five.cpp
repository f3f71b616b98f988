#include "search/graphlets/five.h"

namespace oofsg {

FiveCounter::FiveCounter(const RankedGraph& graph, std::vector<u32> triangles_on)
    : graph_(graph),
      triangles_on_(std::move(triangles_on)),
      marks_(graph.size()),
      ends_(graph.size() + size_t{1}),
      next_(graph.starts) {
  for (u32 vertex = 0; vertex < graph.size(); ++vertex) {
    for (u32 arc = graph.ups[vertex]; arc < graph.end(vertex); ++arc) {
      triangles_on_[next_[graph.targets[arc]]++] = triangles_on_[arc];
    }
  }
}

void FiveCounter::add_terms_of(u32 vertex, FiveCopies& sums, const Pacer& pacer) {
  if (graph_.degree(vertex) < 2) return;
  add_hanging_edges(vertex, sums);
  build_neighbourhood(vertex, sums);
  if (!around_.targets.empty()) add_cones(vertex, sums, pacer);
  add_cycles(vertex, sums);
  if (graph_.degree(vertex) >= 3) add_shared_neighbours(vertex, sums);
}

FiveCopies FiveCounter::corrected(FiveCopies sums, const SmallCopies& small) {
  using namespace five;
  // These are the products in which two pieces chose the same vertex.
  sums[kFork] -= 2 * small.paws;
  sums[kPath] -= 4 * small.cycles + 2 * small.paws + 3 * small.triangles;
  sums[kTadpole] -= 4 * small.diamonds + 2 * small.paws + 6 * small.triangles;
  sums[kBull] -= 2 * small.diamonds;
  sums[kBanner] -= 2 * small.diamonds;
  sums[kBowtie] -= 2 * small.diamonds;
  sums[kHouse] -= 4 * small.diamonds;
  sums[kKite] -= 12 * small.cliques;
  // These patterns were seen from each vertex that is joined to all the others.
  sums[kBook] /= 2;
  sums[kCappedClique] /= 2;
  sums[kAlmostClique] /= 3;
  return sums;
}

// The trees, and the patterns that are triangles with edges hanging from them.
void FiveCounter::add_hanging_edges(u32 vertex, FiveCopies& sums) const {
  using namespace five;
  WideCount degree = graph_.degree(vertex), triangles = 0, onward = 0;
  for (u32 arc = graph_.starts[vertex]; arc < graph_.end(vertex); ++arc) {
    WideCount further = graph_.degree(graph_.targets[arc]) - 1;
    sums[kPath] += onward * further;
    onward += further;  // the paths of two edges that start at the vertex
    triangles += triangles_on_[arc];
    if (arc < graph_.ups[vertex]) sums[kBull] += triangles_on_[arc] * (degree - 2) * (further - 1);
  }
  triangles /= 2;
  sums[kStar] += triples_of(degree) * (degree - 3) / 4;
  sums[kFork] += pairs_of(degree - 1) * onward;
  sums[kCricket] += triangles * pairs_of(degree - 2);
  sums[kTadpole] += triangles * onward;
  sums[kBowtie] += pairs_of(triangles);
}

// Each edge among the neighbours is a triangle, so the terms that go by triangles are added here.
void FiveCounter::build_neighbourhood(u32 vertex, FiveCopies& sums) {
  u32 first = graph_.starts[vertex], degree = graph_.degree(vertex);
  const u32* targets = graph_.targets.data();
  around_.starts.resize(degree + 1);
  around_.ups.resize(degree);
  for (u32 place = 0; place < degree; ++place) {
    marks_[targets[first + place]] = place + 1;
    next_[place] = around_.starts[place];
    around_.starts[place + 1] = around_.starts[place] + triangles_on_[first + place];
  }
  around_.targets.resize(around_.starts[degree]);
  u64 diamonds_at_tip = 0, higher = graph_.end(vertex) - graph_.ups[vertex];
  for (u32 place = 0; place < degree; ++place) {
    u32 low = targets[first + place];
    around_.ups[place] = next_[place];
    for (u32 arc = graph_.ups[low]; next_[place] < around_.end(place); ++arc) {
      u32 high = targets[arc], mark = marks_[high];
      if (!mark) continue;
      around_.targets[next_[place]++] = mark - 1;
      around_.targets[next_[mark - 1]++] = place;
      diamonds_at_tip += triangles_on_[arc] - 1;
      // `add_cycles` also counts the closed walks that go round this triangle and along one more
      // edge and back, and that pass their highest vertex once.
      if (high < vertex)
        sums[five::kCycle] -= higher + graph_.degree(low) + graph_.degree(high) - 3;
    }
  }
  sums[five::kKite] += WideCount{diamonds_at_tip} * (degree - 2);
  for (u32 place = 0; place < degree; ++place) marks_[targets[first + place]] = 0;
}

// A vertex that is joined to all the others leaves a smaller pattern among its neighbours.
void FiveCounter::add_cones(u32 vertex, FiveCopies& sums, const Pacer& pacer) {
  using namespace five;
  SmallCopies below = counter_.count(around_, 4, graph_.ups[vertex] - graph_.starts[vertex], pacer);
  WideCount tails = WideCount{graph_.degree(vertex)} - 3;
  sums[kDart] += below.wedges * tails;
  sums[kTailedClique] += below.triangles * tails;
  sums[kBook] += below.stars;
  sums[kFan] += below.paths;
  sums[kCappedClique] += below.paws;
  sums[kWheel] += below.cycles;
  sums[kAlmostClique] += below.diamonds;
  sums[kClique] += below.cliques;
}

// The cycles whose highest vertex is `top`. Two wedges make a square if they end at the same
// vertex, and a pentagon if their ends are joined.
void FiveCounter::add_cycles(u32 top, FiveCopies& sums) {
  using namespace five;
  const u32* targets = graph_.targets.data();
  u32 *wedges = marks_.data(), *ends = ends_.data(), count = 0;
  graph_.for_each_wedge_below(top, [&](u32, u32 second) {
    ends[count] = targets[second];
    count += wedges[targets[second]]++ == 0;
  });
  WideCount tails = 0, roofs = 0;
  graph_.for_each_wedge_below(top, [&](u32 first, u32 second) {
    u64 squares = wedges[targets[second]] - 1;
    tails += squares * (graph_.degree(targets[first]) - 2);
    roofs += squares * (u64{triangles_on_[first]} + triangles_on_[second]);
  });
  for (u32 at = 0; at < count; ++at) {
    u32 far = ends[at];
    u64 beside = 0, own = wedges[far];
    for (u32 arc = graph_.ups[far]; arc < graph_.end(far); ++arc) beside += wedges[targets[arc]];
    sums[kCycle] += own * beside;
    tails += WideCount{own * (own - 1) / 2} * (u64{graph_.degree(top)} + graph_.degree(far) - 4);
  }
  sums[kBanner] += tails;
  sums[kHouse] += roofs;
  for (u32 at = 0; at < count; ++at) wedges[ends[at]] = 0;
}

// The patterns in which this vertex and a lower one share three neighbours.
void FiveCounter::add_shared_neighbours(u32 vertex, FiveCopies& sums) {
  constexpr u32 kScannedForOneSearch = 8;
  const u32 *targets = graph_.targets.data(), *own = targets + graph_.starts[vertex];
  u32 degree = graph_.degree(vertex), scanned = degree - 2;
  // One of any three neighbours is not among the highest two. So if those two are hubs, their
  // lists need no scan: they are looked up from the vertices that the others have reached.
  u64 reach = 0;
  for (u32 place = 0; place < scanned; ++place) reach += graph_.degree(own[place]);
  while (scanned < degree && graph_.degree(own[scanned]) < kScannedForOneSearch * reach) ++scanned;

  u32 *marks = marks_.data(), *ends = ends_.data(), count = 0;
  auto for_each_wedge = [&](auto take) {
    for (u32 place = 0; place < scanned; ++place) {
      for (const u32* far = targets + graph_.starts[own[place]]; *far < vertex; ++far) {
        take(place, *far);
      }
    }
    for (u32 place = scanned; place < degree; ++place) {
      for (u32 at = 0; at < count; ++at) {
        const u32 *first = targets + graph_.ups[ends[at]], *last = targets + graph_.end(ends[at]);
        if (own[place] < ends[at]) last = first, first = targets + graph_.starts[ends[at]];
        if (std::binary_search(first, last, own[place])) take(place, ends[at]);
      }
    }
  };
  for_each_wedge([&](u32, u32 far) {
    ends[count] = far;
    count += marks[far]++ == 0;
  });
  u32 listed = 0;
  for (u32 at = 0; at < count; ++at) {
    next_[ends[at]] = listed;
    listed += marks[ends[at]];
    sums[five::kTwoByThree] += triples_of(marks[ends[at]]);
  }
  if (!around_.targets.empty()) {
    if (shared_.size() < listed) shared_.resize(listed);
    is_shared_.assign(degree, 0);
    for_each_wedge([&](u32 place, u32 far) { shared_[next_[far]++] = place; });
    for (u32 at = 0; at < count; ++at) {
      u32 sharing = marks[ends[at]];
      if (sharing < 3) continue;
      const u32 *last = shared_.data() + next_[ends[at]], *first = last - sharing;
      for (const u32* place = first; place < last; ++place) is_shared_[*place] = 1;
      u64 edges = 0;
      for (const u32* place = first; place < last; ++place) {
        for (u32 arc = around_.ups[*place], end = around_.end(*place); arc < end; ++arc) {
          edges += is_shared_[around_.targets[arc]];
        }
        is_shared_[*place] = 0;  // The list rises, so no later edge comes back to it.
      }
      sums[five::kTwoByThreeAndEdge] += edges * (sharing - 2);
    }
  }
  for (u32 at = 0; at < count; ++at) marks[ends[at]] = 0;
}

}  // namespace oofsg
