#include "search/pairs/pair_pattern.h"

#include <utility>

namespace oofsg {

u32 only_type_between(const Alphabet& alphabet, u32 source, u32 target) {
  constexpr u32 kMostScanned = 32;  // a label with more types seldom has only one to another
  u32 first = alphabet.type_starts[source], last = alphabet.type_starts[source + 1], only = kNone;
  for (u32 type = first; type < last && last - first <= kMostScanned; ++type) {
    if (!alphabet.types[type].joins || alphabet.types[type].target != target) continue;
    if (only != kNone) return kNone;
    only = type;
  }
  return only;
}

bool PairPattern::load(const Code& code, Conditions conditions) {
  // One pattern adds at most a relation for each end of an edge, so the numbers cannot run out.
  constexpr size_t kMostRelations = 1 << 14;
  bool keeps_numbers = !relations_.empty() && relations_.size() < kMostRelations;
  if (!keeps_numbers) {
    relations_.assign(kJoined + 1, {{}, 0, false});
    numbers_ = {};
  }
  edges.load(code, alphabet);
  if (conditions.all_joined) add_forced_edges(code);
  usual_ = conditions.no_other_edges ? kApart : kUnrelated;
  matrix_.assign(size_t{size()} * size(), usual_);
  for (u32 newest = size() - 1, other = conditions.exempt_from; other < size(); ++other)
    at(newest, other) = at(other, newest) = kUnrelated;
  for (u32 position = 0; position < size(); ++position) {
    for (u32 other = 0; conditions.all_joined && other < size(); ++other) {
      if (other != position) at(position, other) = kJoined;
    }
    relate(position, conditions);
  }
  as_graph_.starts.assign(1, 0);
  find_twins();
  return keeps_numbers;
}

// Where only one type can join two positions, asking for it at once makes more of them twins.
void PairPattern::add_forced_edges(const Code& code) {
  std::vector<u8> joined(size_t{size()} * size());
  for (Step step : code)
    joined[step.from * size() + step.to] = joined[step.to * size() + step.from] = 1;
  auto label = [&](u32 position) { return alphabet.types[edges[position][0].type].source; };
  Code completed = code;
  for (u32 a = 0; a < size(); ++a) {
    for (u32 b = a + 1; b < size(); ++b) {
      u32 type = joined[a * size() + b] ? kNone : only_type_between(alphabet, label(a), label(b));
      if (type != kNone) completed.emplace_back(a, b, type);
    }
  }
  edges.load(completed, alphabet);
}

void PairPattern::relate(u32 position, Conditions conditions) {
  arcs_.assign(edges[position].begin(), edges[position].end());
  std::sort(arcs_.begin(), arcs_.end(), [](Arc a, Arc b) {
    return a.target != b.target ? a.target < b.target : a.type < b.type;
  });
  u32 newest = size() - 1;
  for (auto arc = arcs_.begin(); arc != arcs_.end();) {
    u32 other = arc->target;
    for (wanted_.types.clear(); arc != arcs_.end() && arc->target == other; ++arc)
      wanted_.types.push_back(arc->type);
    u32 least = conditions.no_other_edges ? kNone : 0;
    if (std::max(position, other) == newest)
      least = conditions.least_other_type(std::min(position, other));
    wanted_.least_other = least;
    wanted_.reversed = position != newest && least != 0 && least != kNone;
    at(position, other) = number(wanted_);
  }
}

RelationId PairPattern::number(const Relation& relation) {
  key_ = relation.types;
  key_.insert(key_.end(), {relation.least_other, relation.reversed});
  u32 id = kJoined + 1 +
           numbers_.add({reinterpret_cast<const char*>(key_.data()), key_.size() * sizeof(u32)});
  if (id == relations_.size()) relations_.push_back(relation);
  return id;
}

bool PairPattern::implies(RelationId given, RelationId wanted) const {
  if (given == wanted || wanted == kUnrelated) return true;
  if (!needs_an_edge(given) || !needs_an_edge(wanted)) return false;
  const Relation &own = relations_[given], &other = relations_[wanted];
  if (other.least_other != 0) return own.least_other == kNone && own.types == other.types;
  return std::includes(own.types.begin(), own.types.end(), other.types.begin(), other.types.end());
}

void PairPattern::find_twins() {
  heads.clear();
  head_of.resize(size());
  next_twin.assign(size(), kNone);
  class_sizes.assign(size(), 0);
  for (u32 position = 0; position < size(); ++position) {
    auto head = std::find_if(heads.begin(), heads.end(),
                             [&](u32 other) { return are_twins(other, position); });
    head_of[position] = head == heads.end() ? position : *head;
    if (class_sizes[head_of[position]]++ == 0) {
      heads.push_back(position);
    } else {
      next_twin[position] = std::exchange(next_twin[*head], position);
    }
  }
}

// Labels need no test, as each position has an edge, whose type implies them.
bool PairPattern::are_twins(u32 a, u32 b) const {
  auto agree_on = [&](u32 other) {
    return other == a || other == b ||
           (between(a, other) == between(b, other) && between(other, a) == between(other, b));
  };
  if (!agree_on(edges[a][0].target) || !agree_on(edges[b][0].target) ||
      between(a, a) != between(b, b) || between(a, b) != between(b, a))
    return false;
  for (u32 other = 0; other < size(); ++other) {
    if (!agree_on(other)) return false;
  }
  return true;
}

bool PairPattern::can_swap(u32 a, u32 b, const std::vector<u8>& fixed) {
  if (as_graph_.size() == 0) {
    as_graph_.arcs.clear();
    for (u32 position = 0; position < size(); ++position) {
      for (u32 other = 0; other < size(); ++other) {
        if (between(position, other) != usual_)
          as_graph_.arcs.push_back({other, between(position, other)});
      }
      std::sort(as_graph_.arcs.begin() + as_graph_.starts.back(), as_graph_.arcs.end());
      as_graph_.starts.push_back(as_graph_.arcs.size());
    }
    swaps_.load(as_graph_);
  }
  return swaps_.can_swap(a, b, fixed);
}

}  // namespace oofsg
