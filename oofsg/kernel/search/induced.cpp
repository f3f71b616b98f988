#include "search/induced.h"

namespace oofsg {

void InducedFinder::load(const Tile& tile, u32 first, u32 last, bool is_forest) {
  is_forest_ = is_forest;
  if (is_forest) return;
  graph_ = tile.view();
  while (graph_[last - 1].size() == 0) --last;  // a tile of bit sets pads its graphs
  search_.load([graph = graph_](u32 vertex) { return graph[vertex]; }, first, last);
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
  question_.edges = code;
  question_.conditions = kind_of(alphabet_).conditions(code, reading);
  GraphCursor own{cursor.root / kStages, std::move(cursor.path)};
  cursor.path.clear();
  try {
    if (!search_.holds(question_, own)) return false;
  } catch (const Paused&) {
    cursor = {stage + kStages * own.failed, std::move(own.path)};
    throw;
  }
  images = search_.images();
  return true;
}

}  // namespace oofsg
