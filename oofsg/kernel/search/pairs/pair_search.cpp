#include "search/pairs/pair_search.h"

namespace oofsg {
namespace {

VertexWord* find_word(VertexWord* first, VertexWord* last, u32 index) {
  return std::partition_point(first, last, [=](VertexWord word) { return word.index < index; });
}

}  // namespace

// A class gets its domain when a neighbour is placed. But in a dense graph it is a missing edge
// that narrows a domain most, so there every class has one from the start.
void PairSearch::load_graph(u32 first, u32 last, u64 arcs) {
  sets_.forget();
  twins_.forget();
  everyone_.clear();
  u64 count = last - first;
  for (u32 vertex = first; 2 * arcs > count * count && vertex < last; ++vertex) {
    if (vertex == first || vertex % 64 == 0) everyone_.push_back({vertex / 64, 0});
    everyone_.back().bits |= u64{1} << vertex % 64;
  }
}

bool PairSearch::load_pattern(const Code& code, Conditions conditions) {
  bool keeps_numbers = pattern.load(code, conditions);
  if (!keeps_numbers) sets_.forget();
  images.resize(pattern.size());
  weights_.resize(pattern.size());
  opens_.starts.assign(1, 0);
  opens_.arcs.clear();
  for (u32 position = 0; position < pattern.size(); ++position) {
    weights_[position] = pattern.edges[position].size() * pattern.edges[position].size();
    for (u32 head : pattern.heads) {
      if (head == position || !everyone_.empty() || needs_an_edge(pattern.between(position, head)))
        opens_.arcs.push_back({head, 0});
    }
    opens_.starts.push_back(opens_.arcs.size());
  }
  watches_twins_ = false;
  return keeps_numbers;
}

bool PairSearch::has_its_loops(u32 position, u32 vertex) {
  RelationId loops = pattern.between(position, position);
  if (loops == kUnrelated) return true;
  return sets_.of(vertex, std::max(loops, kJoined)).has(vertex) == needs_an_edge(loops);
}

bool PairSearch::embeds(u32 position, u32 vertex, std::vector<Decision>& path) {
  u32 head = pattern.head_of[position];
  auto is_no_image = [&](u32 twin) {
    VertexWord word{twin / 64, u64{1} << twin % 64};
    graph_.keep_possible(position, &word, &word + 1);
    return word.bits == 0;
  };
  if (!has_its_loops(head, vertex) || (watches_twins_ && twins_.any_lower(vertex, is_no_image)))
    return false;
  // A path that starts with a position was left by the solver, and means nothing here.
  if (path.empty() || path[0].position != kNone) path.assign(1, {kNone, vertex});
  path_ = &path;
  placed_.clear();
  is_placed_.assign(pattern.size(), 0);
  is_open_.assign(pattern.size(), 0);
  domains_.clear();
  stand_ins_.clear();
  words_used_ = 0;
  u64 before = work_;
  if (place({0, 0}, {head, head, 1, 0, 0, 0}, vertex)) {
    std::swap(images[head], images[position]);
    if (last_position_ == position) last_position_ = head;
    return true;
  }
  if (work_ - before > 1) twins_.meet(vertex), watches_twins_ = true;
  return false;
}

// Where the path reaches this depth on entry, it is that of a search which paused.
bool PairSearch::search(Frame frame) {
  if (frame.first == frame.end) return true;
  std::vector<Decision>& path = *path_;
  size_t depth = placed_.size(), chosen = frame.first;
  bool is_resumed = path.size() > depth;
  if (is_resumed) {
    while (chosen < frame.end && domains_[chosen].position != path[depth].position) ++chosen;
    require(chosen < frame.end, "a search lost its place");
  } else {
    chosen = choose(frame, chosen, 1);
    path.push_back({domains_[chosen].position, 0});
  }
  for (bool may_turn = !is_resumed || turns_when_resumed;;) {
    if (std::optional<bool> found = branch(frame, chosen, may_turn)) return *found;
    path.resize(depth);
    path.push_back({domains_[chosen].position, 0});
  }
}

// Tries each vertex of the chosen domain. If the failures show another domain to be the better one,
// it gives no answer, and changes `chosen`. The vertices that have failed stay out.
std::optional<bool> PairSearch::branch(Frame frame, size_t& chosen, bool may_turn) {
  constexpr u64 kLeastWorkToTurn = 16, kLeadToTurn = 4;
  std::vector<Decision>& path = *path_;
  size_t depth = placed_.size();
  // Colouring and the search for symmetries wait until the failures here have cost about as much.
  u64 colours_at = work_ + domains_[chosen].size / 8,
      swaps_at = work_ + pattern.size() * pattern.size();
  std::vector<u32> alike;
  for (bool watches_twins = false; domains_[chosen].size >= domains_[chosen].left;) {
    u32 vertex = take_lowest(domains_[chosen]);
    Domain own = domains_[chosen];
    u64 before = work_;
    if (vertex >= path[depth].vertex && has_its_loops(own.position, vertex) &&
        !(watches_twins && has_failed_twin(vertex))) {
      if (vertex > path[depth].vertex) path.resize(depth + 1);
      path[depth].vertex = vertex;
      if (place(frame, own, vertex)) {
        if (depth + 1 < pattern.size()) return true;
        last_position_ = own.position;
        stand_ins_.assign(words_.begin() + own.start, words_.begin() + own.end);
        return true;
      }
      path.resize(depth + 1);
      ++path[depth].vertex;
      stop_if_due();
      if (work_ - before > 1) twins_.meet(vertex), watches_twins = true;
    }
    if (work_ >= swaps_at) list_alike(frame, chosen, alike), swaps_at = ~u64{0};
    u32 needed = own.left;
    for (u32 other : alike) remove(domains_[other], vertex), needed += domains_[other].left;
    if (own.size < needed) return false;
    size_t best = may_turn && work_ - before >= kLeastWorkToTurn
                      ? choose(frame, chosen, kLeadToTurn)
                      : chosen;
    if (work_ >= colours_at) {
      before = work_;
      if (!has_room_for(frame, chosen, true) || !has_room_for(frame, chosen, false)) return false;
      colours_at = work_ == before ? ~u64{0} : work_ + (work_ - before);
    }
    if (best != chosen) return chosen = best, std::nullopt;
  }
  return false;
}

// The domain with the fewest vertices for its weight, if it is `lead` times as good as `usual`.
size_t PairSearch::choose(Frame frame, size_t usual, u64 lead) const {
  size_t best = usual;
  for (size_t at = frame.first; at < frame.end; ++at) {
    const Domain &own = domains_[at], &other = domains_[best];
    if (u64{own.size} * weights_[other.head] * (best == usual ? lead : 1) <
        u64{other.size} * weights_[own.head])
      best = at;
  }
  return best;
}

// Tries the vertex for the domain's next position, with all that follows from it.
bool PairSearch::place(Frame frame, Domain own, u32 vertex) {
  ++work_;
  u32 position = own.position;
  size_t first = domains_.size(), words_before = words_used_;
  images[position] = vertex;
  is_placed_[position] = 1;
  bool fits = true;
  // Edges narrow more than missing ones do, so they go first.
  for (bool joined : {true, false}) {
    for (size_t at = frame.first; at < frame.end && fits; ++at) {
      Domain domain = domains_[at];
      if (domain.head == own.head) domain.position = pattern.next_twin[position], --domain.left;
      if (domain.left && needs_an_edge(pattern.between(position, domain.position)) == joined)
        fits = carry(domain, position, vertex);
    }
  }
  size_t carried = domains_.size();
  for (Arc opened : opens_[own.head]) {
    if (fits && !is_open_[opened.target]) fits = open(opened.target, position, vertex);
  }
  placed_.push_back({position, vertex});
  if (fits && search({first, domains_.size()})) return true;
  placed_.pop_back();
  for (size_t at = carried; at < domains_.size(); ++at) is_open_[domains_[at].head] = 0;
  is_placed_[position] = 0;
  domains_.resize(first);
  words_used_ = words_before;
  return false;
}

void PairSearch::make_room(size_t words) {
  if (words_.size() < words_used_ + words) words_.resize(2 * (words_used_ + words));
}

bool PairSearch::carry(Domain domain, u32 position, u32 vertex) {
  make_room(domain.end - domain.start);
  Domain narrowed = domain;
  narrowed.start = words_used_;
  narrow(domain, narrowed, position, vertex);
  return keep(narrowed, position);
}

// Gives the class its first domain, unless it is too early for that.
bool PairSearch::open(u32 head, u32 position, u32 vertex) {
  constexpr size_t kPlacedForAVertex = 2;  // past that, it pays to go by the domain's vertices
  Domain domain{head, head, pattern.class_sizes[head], 0, words_used_, words_used_};
  if (is_placed_[head])
    domain.position = pattern.next_twin[head], --domain.left;  // it is the anchor
  if (!domain.left) return true;
  RelationId relation = pattern.between(position, domain.position);
  if (needs_an_edge(relation)) {
    RelatedSet related = sets_.of(vertex, relation);
    make_room(related.size);
    for (u32 at = 0; at < related.size; ++at) {
      words_[domain.end] = {related.index(at), related.bits[at]};
      domain.end += related.bits[at] != 0;
    }
  } else if (!everyone_.empty()) {
    make_room(everyone_.size());
    for (VertexWord word : everyone_) words_[domain.end++] = word;
  } else {
    return true;
  }
  graph_.keep_possible(head, words_.data() + domain.start, words_.data() + domain.end);
  narrow(domain, domain, position, vertex);
  if (domain.size * kPlacedForAVertex < placed_.size()) {
    drop_unfitting(domain);
  } else {
    for (auto earlier = placed_.rbegin(); earlier != placed_.rend() && domain.size; ++earlier)
      narrow(domain, domain, earlier->position, earlier->vertex);
  }
  is_open_[head] = keep(domain, position);
  return is_open_[head];
}

// Tests each vertex of a new domain against the earlier images, of which none needs an edge to it.
void PairSearch::drop_unfitting(Domain& domain) {
  for (size_t at = domain.start; at < domain.end; ++at) {
    for (u64 rest = words_[at].bits; rest; rest &= rest - 1) {
      u32 vertex = 64 * words_[at].index + __builtin_ctzll(rest);
      RelatedSet near = sets_.of(vertex, kJoined);
      auto clashes = [&](Decision earlier) {
        return earlier.vertex == vertex ||
               (near.has(earlier.vertex) &&
                pattern.between(earlier.position, domain.position) == kApart);
      };
      if (std::any_of(placed_.rbegin(), placed_.rend(), clashes)) remove(domain, vertex);
    }
  }
}

// Writes from `to.start` on the vertices of `from` that suit this image. The two may be one.
void PairSearch::narrow(const Domain& from, Domain& to, u32 position, u32 vertex) {
  // A small set is looked up in a large domain, not the reverse.
  constexpr size_t kWordsPerSearch = 8;
  VertexWord *in = words_.data() + from.start, *last = words_.data() + from.end,
             *out = words_.data() + to.start;
  u32 size = 0;
  auto write = [&](u32 index, u64 bits) {
    bits &= ~(u64{index == vertex / 64} << vertex % 64);
    *out = {index, bits};
    out += bits != 0;
    size += count_bits(bits);
  };
  RelationId relation = pattern.between(position, from.position);
  RelatedSet related{nullptr, 0, 0};
  if (relation != kUnrelated) related = sets_.of(vertex, std::max(relation, kJoined));
  if (needs_an_edge(relation) && kWordsPerSearch * related.size < size_t(last - in)) {
    for (u32 at = 0; at < related.size && (in = find_word(in, last, related.index(at))) != last;
         ++at) {
      if (in->index != related.index(at)) continue;
      VertexWord word = *in++;
      write(word.index, word.bits & related.bits[at]);
    }
  } else {
    u64 flip = needs_an_edge(relation) ? 0 : ~u64{0};
    for (; in != last; ++in) write(in->index, in->bits & (related.word(in->index) ^ flip));
  }
  to.size = size;
  to.end = out - words_.data();
}

// Adds the domain to the newest frame. If it is too small, both classes go earlier from now on.
bool PairSearch::keep(Domain domain, u32 position) {
  constexpr u32 kMostWeight = 1u << 30;
  if (domain.size < domain.left) {
    for (u32 head : {domain.head, pattern.head_of[position]})
      weights_[head] += weights_[head] < kMostWeight;
    return false;
  }
  domains_.push_back(domain);
  words_used_ = domain.end;
  return true;
}

void PairSearch::remove(Domain& domain, u32 vertex) {
  VertexWord *last = words_.data() + domain.end,
             *word = find_word(words_.data() + domain.start, last, vertex / 64);
  if (word == last || word->index != vertex / 64) return;
  domain.size -= word->bits >> vertex % 64 & 1;
  word->bits &= ~(u64{1} << vertex % 64);
}

// What is left is for the position's twins, which so take their vertices in rising order.
u32 PairSearch::take_lowest(Domain& domain) {
  while (words_[domain.start].bits == 0) ++domain.start;
  VertexWord& word = words_[domain.start];
  u32 vertex = 64 * word.index + __builtin_ctzll(word.bits);
  word.bits &= word.bits - 1;
  --domain.size;
  return vertex;
}

// Vertices are tried in rising order, so a lower one that is free has failed or could not fit.
bool PairSearch::has_failed_twin(u32 vertex) {
  return twins_.any_lower(vertex, [&](u32 twin) {
    return std::none_of(placed_.begin(), placed_.end(),
                        [=](Decision each) { return each.vertex == twin; });
  });
}

// The domains whose positions a symmetry exchanges with the chosen one.
void PairSearch::list_alike(Frame frame, size_t chosen, std::vector<u32>& alike) {
  for (size_t at = frame.first; at < frame.end; ++at) {
    if (at != chosen &&
        pattern.can_swap(domains_[chosen].position, domains_[at].position, is_placed_))
      alike.push_back(at);
  }
}

// Gathers positions, with the chosen one, that are all joined or all apart. False if their domains
// cannot hold so many vertices that are.
bool PairSearch::has_room_for(Frame frame, size_t chosen, bool joined) {
  constexpr size_t kMostColoured = 1024;  // words; the work grows with their square
  auto suits = [&](u32 a, u32 b) {
    return joined ? needs_an_edge(pattern.between(a, b)) : pattern.between(a, b) == kApart;
  };
  u32 needed = 0;
  group_.clear();
  auto offer = [&](size_t at) {
    const Domain& domain = domains_[at];
    for (u32 other : group_) {
      if (!suits(domains_[other].position, domain.position)) return;
    }
    group_.push_back(at);
    needed += domain.left > 1 && suits(domain.position, pattern.next_twin[domain.position])
                  ? domain.left
                  : 1;
  };
  offer(chosen);
  for (size_t at = frame.first; at < frame.end; ++at) {
    if (at != chosen) offer(at);
  }
  if (needed < 3) return true;
  uncoloured_.clear();
  for (u32 at : group_)
    uncoloured_.insert(uncoloured_.end(), words_.begin() + domains_[at].start,
                       words_.begin() + domains_[at].end);
  if (group_.size() > 1) {
    std::sort(uncoloured_.begin(), uncoloured_.end(),
              [](VertexWord a, VertexWord b) { return a.index < b.index; });
    size_t kept = 0;
    for (VertexWord word : uncoloured_) {
      if (kept == 0 || uncoloured_[kept - 1].index != word.index) uncoloured_[kept++] = word;
      uncoloured_[kept - 1].bits |= word.bits;
    }
    uncoloured_.resize(kept);
  }
  work_ += uncoloured_.size() / 2;
  return uncoloured_.size() > kMostColoured || has_colours(needed, joined);
}

// A colour is a set of vertices of which no two are joined, or no two apart, so it serves only one
// position. They are chosen greedily from `uncoloured_`.
bool PairSearch::has_colours(u32 needed, bool joined) {
  u64 flip = joined ? ~u64{0} : 0;
  auto is_empty = [](VertexWord word) { return word.bits == 0; };
  for (u32 colours = 1; !std::all_of(uncoloured_.begin(), uncoloured_.end(), is_empty); ++colours) {
    if (colours == needed) return true;
    eligible_ = uncoloured_;
    for (size_t at = 0; at < eligible_.size(); ++at) {
      while (u64 bits = eligible_[at].bits) {
        ++work_;
        uncoloured_[at].bits ^= bits & -bits;
        eligible_[at].bits ^= bits & -bits;
        RelatedSet neighbours = sets_.of(64 * eligible_[at].index + __builtin_ctzll(bits), kJoined);
        for (size_t later = at; later < eligible_.size(); ++later)
          eligible_[later].bits &= neighbours.word(eligible_[later].index) ^ flip;
      }
    }
  }
  return false;
}

}  // namespace oofsg
