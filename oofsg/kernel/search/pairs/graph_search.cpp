#include "search/pairs/graph_search.h"

#include <utility>

namespace oofsg {
namespace {

// Apart from its loops.
template <class ArcsOf>
bool is_bipartite(u32 first, u32 last, const ArcsOf& arcs_of) {
  std::vector<u8> sides(last - first);  // 1 or 2, once it is reached
  std::vector<u32> waiting;
  for (u32 start = first; start < last; ++start) {
    if (sides[start - first]) continue;
    sides[start - first] = 1;
    for (waiting.assign(1, start); !waiting.empty();) {
      u32 vertex = waiting.back();
      waiting.pop_back();
      for (Arc arc : arcs_of(vertex)) {
        u8 own = sides[vertex - first], &other = sides[arc.target - first];
        if (other == own && arc.target != vertex) return false;
        if (!other) other = 3 - own, waiting.push_back(arc.target);
      }
    }
  }
  return true;
}

}  // namespace

void GraphSearch::load(std::function<Arcs(u32)> arcs_of, u32 first, u32 last) {
  // Saved cursors count the starts at hubs, so these two must not change.
  constexpr u32 kLeastOfAHub = 12, kTimesTheMean = 8;
  arcs_ = std::move(arcs_of);
  first_ = first;
  last_ = last;
  words_ = (last - 1) / 64 - first / 64 + 1;
  with_arcs_.clear();
  absent_.clear();
  is_bipartite_.reset();
  u64 total = 0;
  std::vector<std::pair<u32, u32>> large;
  for (u32 vertex = first; vertex < last; ++vertex) {
    u32 degree = arcs(vertex).size();
    total += degree;
    if (degree >= kLeastOfAHub) large.emplace_back(degree, vertex);
  }
  std::sort(large.rbegin(), large.rend());
  hubs_.clear();
  for (auto [degree, vertex] : large) {
    if (u64{degree} * (last - first) >= kTimesTheMean * total) hubs_.push_back(vertex);
  }
  search_.load_graph(first, last, total);
}

void GraphSearch::load_question(const PairQuestion& question) {
  if (!search_.load_pattern(question.edges, question.conditions)) absent_.clear();
  alike_to_ = kNone;
}

bool GraphSearch::is_known_absent(const PairQuestion& question) {
  load_question(question);
  return absent_.any_within(search_.pattern) || lacks_its_odd_cycle();
}

// A search would learn that only by following every path of that length.
bool GraphSearch::lacks_its_odd_cycle() {
  const Adjacency& pattern = search_.pattern.edges;
  if (is_bipartite_ == false ||
      is_bipartite(0, pattern.size(), [&](u32 at) { return pattern[at]; }))
    return false;
  if (!is_bipartite_) is_bipartite_ = is_bipartite(first_, last_, arcs_);
  return *is_bipartite_;
}

// The question and the part take turns with growing allowances, as either may be the easier one.
bool GraphSearch::holds(const PairQuestion& question, GraphCursor& cursor) {
  constexpr u64 kPatience = 40, kShareOfThePart = 3, kEndless = ~u64{0};
  if (is_known_absent(question)) return false;
  u64 size = search_.pattern.size(), began = search_.work(),
      first_work = waits_ ? kPatience * size * size : 1;
  // What a part had gained was lost with the pause, and would be again.
  bool was_paused = cursor.failed > 0 || !cursor.path.empty();
  search_.turns_when_resumed = !was_paused;
  bool tries_parts = !was_paused && size <= AbsentParts::kMostPositions;
  u64 work = first_work;
  std::optional<bool> held = attempt(cursor, tries_parts ? work : kEndless, true);
  std::optional<PairQuestion> part;
  GraphCursor in_part;
  for (; !held; held = attempt(cursor, work, true)) {
    if (!part) part = suspect_part(question, work / (2 * size) + 1), in_part = {};
    work *= 4;
    if (part) {
      load_question(*part);
      std::optional<bool> part_is_held = attempt(in_part, kShareOfThePart * work, false);
      if (part_is_held == false) return absent_.add(search_.pattern), false;
      if (part_is_held) part.reset();
    }
    load_question(question);
  }
  // One that was refuted at a glance is not worth looking for in others.
  if (!*held && search_.work() - began >= first_work / 4) absent_.add(search_.pattern);
  return *held;
}

// Leaves out one position after another, for as long as a `glance` of work does not find the rest.
std::optional<PairQuestion> GraphSearch::suspect_part(PairQuestion question, u64 glance) {
  enum : u8 { kUntried, kNeeded };
  // Without the newest position or a twin of it, it is the parent, which the graph holds.
  std::vector<u8> states;
  for (u32 head : search_.pattern.head_of)
    states.push_back(head == search_.pattern.head_of.back() ? kNeeded : kUntried);
  size_t size = states.size();
  for (u32 position = size; position-- > 0;) {
    std::optional<PairQuestion> rest =
        states[position] == kUntried ? question.without(position) : std::nullopt;
    if (!rest) continue;
    load_question(*rest);
    if (is_found_at_a_glance(glance)) {
      states[position] = kNeeded;
      continue;
    }
    question = std::move(*rest);
    states.erase(states.begin() + position);
    position = states.size();  // others may have held the pattern together only for this one
  }
  if (states.size() == size) return {};
  return question;
}

// A hub in the wrong position can use up the glance, so a second one passes over the hubs.
bool GraphSearch::is_found_at_a_glance(u64 work) {
  GraphCursor from_hubs, past_hubs{u32(hubs_.size() * search_.pattern.heads.size()), {}};
  return attempt(from_hubs, work, false) == true ||
         (!hubs_.empty() && attempt(past_hubs, work, false) == true);
}

// For the question that is loaded. Empty if so much work does not settle it.
std::optional<bool> GraphSearch::attempt(GraphCursor& cursor, u64 work, bool may_pause) {
  search_.allow(work, may_pause);
  try {
    return try_starts(cursor);
  } catch (const PairSearch::GivenUp&) {
    return {};
  }
}

bool GraphSearch::try_starts(GraphCursor& cursor) {
  u32 root = list_possible(), starts = 0;
  if (root == kNone) return false;
  // A start that is not possible still counts, so that their numbers are the same in every attempt.
  auto embeds = [&](u32 head, u32 vertex) {
    bool is_new = starts++ >= cursor.failed;
    if (!(possible(head)[vertex / 64 - first_ / 64] >> vertex % 64 & 1)) return false;
    if (is_new) {
      cursor.failed = starts - 1;
      if (search_.embeds(head, vertex, cursor.path)) return true;
      cursor.failed = starts;
      cursor.path.clear();
      search_.stop_if_due();
    }
    rule_out(head, vertex);
    return false;
  };
  for (u32 hub : hubs_) {
    for (u32 head : search_.pattern.heads) {
      if (embeds(head, hub)) return true;
    }
  }
  for (u32 word = 0, at_hubs = starts; word < words_; ++word) {
    for (u64 rest = possible(root)[word]; rest; rest &= rest - 1) {
      u32 vertex = 64 * (first_ / 64 + word) + __builtin_ctzll(rest);
      starts = at_hubs + (vertex - first_);
      if (embeds(root, vertex)) return true;
    }
  }
  return false;
}

void GraphSearch::rule_out(u32 head, u32 vertex) {
  if (std::exchange(alike_to_, head) != head) {
    alike_.clear();
    none_fixed_.assign(search_.pattern.size(), 0);
    for (u32 other : search_.pattern.heads) {
      if (other == head || search_.pattern.can_swap(head, other, none_fixed_))
        alike_.push_back(other);
    }
  }
  for (u32 other : alike_) possible(other)[vertex / 64 - first_ / 64] &= ~(u64{1} << vertex % 64);
}

// Starts each class from the vertices that have enough arcs of each type. Returns the head to place
// first, or kNone if some class has too few vertices.
u32 GraphSearch::list_possible() {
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
    for (size_t word = 0; word < words_; ++word) size += count_bits(own[word]);
    if (size < pattern.class_sizes[head]) return kNone;
    if (best == kNone || size * pattern.edges[best].size() < best_size * pattern.edges[head].size())
      best = head, best_size = size;
  }
  return best;
}

const std::vector<u64>& GraphSearch::with_arcs(u32 type, u32 least) {
  constexpr size_t kMostWordsOfMaps = 1 << 17, kWordsInAMap = 12;  // 1 MB
  if (with_arcs_.size() * (words_ + kWordsInAMap) > kMostWordsOfMaps) with_arcs_.clear();
  std::vector<u64>& set = with_arcs_[{type, least}];
  if (!set.empty()) return set;
  set.resize(words_);
  for (u32 vertex = first_; vertex < last_; ++vertex) {
    Arcs own = arcs(vertex);
    if (own.size() >= least && own.of_type(type).size() >= least)
      set[vertex / 64 - first_ / 64] |= u64{1} << vertex % 64;
  }
  return set;
}

void GraphSearch::keep_possible(u32 position, VertexWord* first, VertexWord* last) {
  for (const u64* own = possible(position); first != last; ++first)
    first->bits &= own[first->index - first_ / 64];
}

}  // namespace oofsg
