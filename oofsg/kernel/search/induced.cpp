#include "search/induced.h"

namespace oofsg {

void InducedFinder::load(const Tile& tile, u32 first, u32 last, bool is_forest) {
  is_forest_ = is_forest;
  if (is_forest) return;
  graph_ = tile.view();
  while (graph_[last - 1].size() == 0) --last;  // a tile of bit sets pads its graphs
  first_ = first;
  last_ = last;
  words_ = (last - 1) / 64 - first / 64 + 1;
  with_arcs_.clear();
  search_.load_graph(first, last, graph_.starts[last] - graph_.starts[first]);
}

bool InducedFinder::holds(Found& parent, Found& found, bool as_whole, Cursor& cursor) {
  const Code& code = *code_;
  found.clear();
  // Only a whole pattern takes another vertex, so one refutation serves all such children.
  if (code.back().to > code.back().from && cursor.root % kStages == kParentAsWhole) {
    shorter_.assign(code.begin(), code.end() - 1);
    if (!settle_whole(shorter_, parent, kParentAsWhole, cursor)) return false;
  }
  extend_witness(parent, found);
  if (found.witness.empty() && cursor.root % kStages != kAsWhole &&
      !find(code, Reading::kBeginning, kAsBeginning, cursor, found.witness))
    return false;
  if (as_whole) settle_whole(code, found, kAsWhole, cursor);
  return true;
}

bool InducedFinder::holds_whole(const Code& code, Found& found) {
  Cursor cursor;
  return is_forest_ || settle_whole(code, found, kAsWhole, cursor);
}

bool InducedFinder::settle_whole(const Code& code, Found& found, Stage stage, Cursor& cursor) {
  if (found.is_whole) return *found.is_whole;
  found.whole_witness = found.witness;
  found.is_whole = kind_of(alphabet_).may_report(code) &&
                   ((!found.witness.empty() && newest_fits(code, Reading::kWhole, found.witness)) ||
                    find(code, Reading::kWhole, stage, cursor, found.whole_witness));
  return *found.is_whole;
}

// Leaves the witness empty if the parent's does not serve. It prefers one that is whole.
void InducedFinder::extend_witness(const Found& parent, Found& found) {
  constexpr u32 kMostTried = 8;  // past that, a search is likely to be quicker
  Step step = code_->back();
  std::vector<u32>& images = found.witness;
  if (step.to <= step.from) {
    if (!parent.witness.empty() && newest_fits(*code_, Reading::kBeginning, parent.witness))
      images = parent.witness;
    return;
  }
  if (!parent.is_whole.value_or(false)) return;
  images = parent.whole_witness;
  images.push_back(kNone);
  u32 tried = 0, fitting = kNone;
  for (Arc arc : graph_[images[step.from]].of_type(step.type)) {
    if (std::find(images.begin(), images.end() - 1, arc.target) != images.end() - 1) continue;
    images.back() = arc.target;
    if (newest_fits(*code_, Reading::kBeginning, images)) {
      fitting = arc.target;
      if (newest_fits(*code_, Reading::kWhole, images)) return;
    }
    if (++tried == kMostTried) break;
  }
  fitting == kNone ? images.clear() : void(images.back() = fitting);
}

// Whether the newest image has the right edges to the others, which must be right among themselves.
bool InducedFinder::newest_fits(const Code& code, Reading reading, const std::vector<u32>& images) {
  Conditions conditions = kind_of(alphabet_).conditions(code, reading);
  u32 newest = images.size() - 1;
  wanted_.clear();
  for (auto step = code.rbegin(); step != code.rend() && std::max(step->from, step->to) == newest;
       ++step) {
    wanted_.push_back(step->from == newest ? Arc{step->to, step->type}
                                           : Arc{step->from, alphabet_.types[step->type].reverse});
  }
  size_t found = 0;
  Arcs own = graph_[images[newest]];
  for (u32 position = 0; position <= newest; ++position) {
    bool joined = position == newest;
    for (Arcs rest = own; rest.size();) {
      Arcs alike = rest.of_type(rest[0].type);
      rest.first = alike.last;
      u32 type = alike[0].type;
      if (!alike.has({images[position], type})) continue;
      joined = true;
      auto is_it = [=](Arc arc) { return arc.target == position && arc.type == type; };
      bool is_wanted = std::any_of(wanted_.begin(), wanted_.end(), is_it);
      if (!is_wanted && type < conditions.least_other_type(position)) return false;
      found += is_wanted;
    }
    if (conditions.all_joined && !joined) return false;
  }
  return found == wanted_.size();
}

bool InducedFinder::find(const Code& code, Reading reading, Stage stage, Cursor& cursor,
                         std::vector<u32>& images) {
  if (cursor.root % kStages != stage) cursor = {stage, {}};
  search_.load_pattern(code, kind_of(alphabet_).conditions(code, reading));
  u32 root = list_possible();
  if (root == kNone) return false;
  alike_.clear();
  for (size_t word = 0; word < words_; ++word) {
    for (u64 rest = possible(root)[word]; rest; rest &= rest - 1) {
      u32 vertex = 64 * (first_ / 64 + word) + __builtin_ctzll(rest), place = vertex - first_;
      bool is_new = place >= cursor.root / kStages;
      if (is_new) {
        cursor.root = stage + kStages * place;
        if (search_.embeds(root, vertex, cursor.path)) return images = search_.images, true;
        cursor.root += kStages;
        cursor.path.clear();
        if (pacer_.is_due()) throw Paused();
      }
      if (alike_.empty()) {
        none_fixed_.assign(search_.pattern.size(), 0);
        for (u32 head : search_.pattern.heads) {
          if (head == root || search_.pattern.can_swap(root, head, none_fixed_))
            alike_.push_back(head);
        }
      }
      for (u32 head : alike_) possible(head)[word] &= ~(rest & -rest);
    }
  }
  return false;
}

// Starts each class from the vertices that have enough arcs of each type. Returns the head to place
// first, or kNone if some class has too few vertices.
u32 InducedFinder::list_possible() {
  const PairPattern& pattern = search_.pattern;
  possible_.resize(pattern.size() * words_);
  u32 best = kNone;
  u64 best_size = 0;
  for (u32 head : pattern.heads) {
    u64* own = possible(head);
    std::fill_n(own, words_, ~u64{0});
    for (Arcs rest = pattern.edges[head]; rest.size();) {
      Arcs alike = rest.of_type(rest[0].type);
      rest.first = alike.last;
      const std::vector<u64>& enough = with_arcs(alike[0].type, alike.size());
      for (size_t word = 0; word < words_; ++word) own[word] &= enough[word];
    }
    u64 size = 0;
    for (size_t word = 0; word < words_; ++word) size += __builtin_popcountll(own[word]);
    if (size < pattern.class_sizes[head]) return kNone;
    if (best == kNone || size * pattern.edges[best].size() < best_size * pattern.edges[head].size())
      best = head, best_size = size;
  }
  return best;
}

const std::vector<u64>& InducedFinder::with_arcs(u32 type, u32 least) {
  constexpr size_t kMostWords = 1 << 17, kWordsInAMap = 12;  // 1 MB
  if (with_arcs_.size() * (words_ + kWordsInAMap) > kMostWords) with_arcs_.clear();
  std::vector<u64>& set = with_arcs_[{type, least}];
  if (!set.empty()) return set;
  set.resize(words_);
  for (u32 vertex = first_; vertex < last_; ++vertex) {
    Arcs own = graph_[vertex];
    if (own.size() >= least && own.of_type(type).size() >= least)
      set[vertex / 64 - first_ / 64] |= u64{1} << vertex % 64;
  }
  return set;
}

void InducedFinder::keep_possible(u32 position, VertexWord* first, VertexWord* last) {
  for (const u64* own = possible(position); first != last; ++first)
    first->bits &= own[first->index - first_ / 64];
}

}  // namespace oofsg
