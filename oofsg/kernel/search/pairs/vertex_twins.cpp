#include "search/pairs/vertex_twins.h"

namespace oofsg {

void VertexTwins::forget() {
  if (met_.empty()) return;
  vertices_.clear();
  hashes_.clear();
  met_.clear();
  first_with_hash_.clear();
}

u32 VertexTwins::add(u32 vertex) {
  constexpr size_t kMostMet = 1 << 14;  // they take up to 1.2 MB
  if (met_.size() >= kMostMet) forget();
  u32 number = vertices_.add(vertex);
  met_.push_back({number, number, kNone});
  Arcs arcs = graph_.arcs(vertex);
  latest_.assign(arcs.begin(), arcs.end());
  u64 hash = 0;
  for (Arc arc : latest_)
    hash += mix(~u64{arc.type}) + (arc.target == vertex ? 0 : mix(arc.target + u64{1}));
  // Twins with one or two arcs to each other agree once they count themselves as often.
  for (u64 times = 0; times <= 2; ++times) {
    u32 slot = hashes_.add(mix(hash + times * mix(vertex + u64{1})));
    if (slot == first_with_hash_.size()) {
      first_with_hash_.push_back(number);
    } else if (u32 other = first_with_hash_[slot];
               other != number && is_twin_of_latest(vertex, vertices_[other])) {
      enter(number, met_[other].head);
      break;
    }
  }
  return number;
}

bool VertexTwins::is_twin_of_latest(u32 vertex, u32 other) {
  Arcs arcs = graph_.arcs(other);
  return arcs.size() == latest_.size() && std::all_of(latest_.begin(), latest_.end(), [&](Arc arc) {
           return arcs.has({arc.target == vertex  ? other
                            : arc.target == other ? vertex
                                                  : arc.target,
                            arc.type});
         });
}

// A search asks only for a lower twin that it has not placed, so the lowest few will do.
void VertexTwins::enter(u32 number, u32 head) {
  constexpr u32 kMostLinked = 64;
  met_[number].head = head;
  u32* link = &met_[head].lowest;
  for (u32 passed = 0; *link != kNone && vertices_[*link] < vertices_[number];
       link = &met_[*link].next) {
    if (++passed == kMostLinked) return;
  }
  met_[number].next = *link;
  *link = number;
}

}  // namespace oofsg
