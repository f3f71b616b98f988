#include "tile/switching.h"

#include <map>

namespace oofsg {
namespace {

// A matrix of bits, of at most 2 MB, tells which of the vertices with the most links are linked.
// For any other pair, the shorter of the two lists is scanned.
constexpr u32 kMostInMatrix = 4096;
constexpr u32 kShortList = 16;  // In a large network, a scan of so few beats a miss of the cache.

u64 link_matrix_words(u64 vertices) { return vertices * ((vertices + 63) / 64); }

}  // namespace

// One network on its way from the real one.
class Switching::Chain {
 public:
  Chain(const Switching& shared, SeededRandom random)
      : others(shared.others_),
        shared_(shared),
        random_(random),
        mates_(shared.mates_),
        matrix_(link_matrix_words(shared.in_matrix_)),
        row_words_((shared.in_matrix_ + 63) / 64) {
    for (u32 end = 0; end < others.size(); ++end) {
      if (shared.owners_[end] < others[end]) toggle(shared.owners_[end], others[end]);
    }
  }

  // Returns how many of the moves took place. The first end of a move is the next in its group, and
  // the second is drawn. Some are drawn ahead, so that their misses of the cache overlap.
  u64 try_moves(const Group& group, u64 first_move, u64 moves, const Pacer& pacer) {
    constexpr u64 kAtOnce = 32;
    const Member* members = &shared_.members_[group.first];
    Member drawn[kAtOnce];
    u64 made = 0;
    u32 next = first_move % group.size;
    for (u64 some; (some = std::min(moves, kAtOnce)); moves -= some) {
      pacer.check();
      for (u32 at = 0; at < some; ++at) {
        drawn[at] = members[random_.below(group.size)];
        __builtin_prefetch(&others[drawn[at].end]);
        __builtin_prefetch(&mates_[drawn[at].end]);
      }
      for (u32 at = 0; at < some; ++at) {
        made += try_move(members[next], drawn[at]);
        next = next + 1 == group.size ? 0 : next + 1;
      }
    }
    return made;
  }

  std::vector<u32> others;  // per end

 private:
  // The links a-b and c-d become a-d and c-b.
  bool try_move(Member one, Member two) {
    u32 ab = one.end, a = one.owner, b = others[ab], cd = two.end, c = two.owner, d = others[cd];
    if (a == c || b == d || a == d) return false;
    if (b == c) return try_reversal(ab, cd);
    bool has_ad = are_linked(a, d), has_cb = are_linked(c, b);
    if (has_ad || has_cb) return has_ad && has_cb && try_exchange(ab, cd);
    u32 ba = mates_[ab], dc = mates_[cd];
    join(ab, a, dc, d);
    join(cd, c, ba, b);
    toggle(a, b), toggle(c, d), toggle(a, d), toggle(c, b);
    return true;
  }

  // Where a-d and c-b are links of one other kind, the two pairs of links trade places.
  bool try_exchange(u32 ab, u32 cd) {
    if (shared_.has_one_kind_) return false;
    u32 ad = end_between(shared_.owners_[ab], others[cd]);
    u32 cb = end_between(shared_.owners_[cd], others[ab]);
    const std::vector<u32>& kinds = shared_.kinds_;
    if (kinds[ad] != kinds[cb] || kinds[ad] == kinds[ab]) return false;
    u32 ba = mates_[ab], dc = mates_[cd], da = mates_[ad], bc = mates_[cb];
    join(ab, dc), join(cd, ba), join(ad, bc), join(cb, da);
    return true;
  }

  // No exchange of two links can turn a directed triangle around.
  bool try_reversal(u32 ab, u32 bd) {
    const std::vector<u32>& kinds = shared_.kinds_;
    if (kinds[ab] == kinds[mates_[ab]]) return false;
    u32 da = end_between(others[bd], shared_.owners_[ab]);
    if (da == kNone || kinds[da] != kinds[ab]) return false;
    u32 ba = mates_[ab], db = mates_[bd], ad = mates_[da];
    join(ab, db), join(bd, ad), join(da, ba);
    return true;
  }

  void join(u32 end, u32 owner, u32 mate, u32 other) {
    mates_[end] = mate, others[end] = other;
    mates_[mate] = end, others[mate] = owner;
  }
  void join(u32 end, u32 mate) { join(end, shared_.owners_[end], mate, shared_.owners_[mate]); }

  u32 links_of(u32 vertex) const { return shared_.starts_[vertex + 1] - shared_.starts_[vertex]; }

  // The end at `from`, or kNone.
  u32 end_between(u32 from, u32 to) const {
    if (links_of(from) > links_of(to)) {
      u32 back = end_between(to, from);
      return back == kNone ? kNone : mates_[back];
    }
    const u32 *first = &others[shared_.starts_[from]], *last = first + links_of(from);
    const u32* found = std::find(first, last, to);
    return found == last ? kNone : found - others.data();
  }

  bool are_linked(u32 one, u32 other) const {
    auto [low, high] = rows_of(one, other);
    if (high != kNone) return matrix_[high * row_words_ + low / 64] >> low % 64 & 1;
    if (links_of(one) > links_of(other)) std::swap(one, other);
    u32 found = 0;  // Without an early exit the loop uses vector instructions.
    const u32* first = &others[shared_.starts_[one]];
    for (size_t at = 0, links = links_of(one); at < links; ++at) found |= first[at] == other;
    return found;
  }

  void toggle(u32 one, u32 other) {
    auto [low, high] = rows_of(one, other);
    if (high != kNone) matrix_[high * row_words_ + low / 64] ^= u64{1} << low % 64;
  }

  std::pair<u32, u32> rows_of(u32 one, u32 other) const {
    u32 own = shared_.matrix_rows_[one], theirs = shared_.matrix_rows_[other];
    u32 low = std::min(own, theirs);
    return {low, own ^ theirs ^ low};
  }

  const Switching& shared_;
  SeededRandom random_;
  std::vector<u32> mates_;
  std::vector<u64> matrix_;
  size_t row_words_;
};

u64 Switching::bytes_each(u64 vertices, u64 arcs) {
  return 8 * link_matrix_words(std::min<u64>(vertices, kMostInMatrix)) + (8 + sizeof(Arc)) * arcs;
}

Switching::Switching(const std::vector<u64>& starts, const std::vector<Arc>& arcs,
                     const Alphabet& alphabet, const std::vector<u32>& graph_sizes,
                     const Pacer& pacer)
    : arc_starts_(starts), arcs_(arcs), starts_{0}, end_of_arc_(arcs.size(), kNone) {
  require(arcs.size() < kNone, "too many edges for random networks");
  for (auto* each : {&owners_, &others_, &kinds_}) each->reserve(arcs.size());
  members_.reserve(arcs.size());
  find_ends(alphabet, pacer);
  find_groups(graph_sizes);
  choose_matrix_rows();
  set_moves(pacer);
}

// A kind is a set of types, and those imply the labels of both vertices.
void Switching::find_ends(const Alphabet& alphabet, const Pacer& pacer) {
  std::map<std::vector<u32>, u32> sets_of_types;
  std::vector<u32> order, types;
  for (u32 vertex = 0; vertex + size_t{1} < arc_starts_.size(); ++vertex) {
    pacer.check();
    order.resize(arc_starts_[vertex + 1] - arc_starts_[vertex]);
    std::iota(order.begin(), order.end(), arc_starts_[vertex]);
    std::sort(order.begin(), order.end(), [&](u32 one, u32 other) {
      return std::pair(arcs_[one].target, one) < std::pair(arcs_[other].target, other);
    });
    for (size_t at = 0; at < order.size();) {
      u32 other = arcs_[order[at]].target;
      for (types.clear(); at < order.size() && arcs_[order[at]].target == other; ++at) {
        require(arcs_[order[at]].type < alphabet.edge_types(), "a network lacks some labels");
        types.push_back(arcs_[order[at]].type);
        if (other != vertex) end_of_arc_[order[at]] = others_.size();
      }
      if (other == vertex) continue;
      owners_.push_back(vertex);
      others_.push_back(other);
      u32 fresh = alphabet.edge_types() + sets_of_types.size();
      kinds_.push_back(types.size() == 1 ? types[0]
                                         : sets_of_types.try_emplace(types, fresh).first->second);
      has_one_kind_ &= kinds_.back() == kinds_[0];
    }
    starts_.push_back(others_.size());
  }
  // The ends of a vertex are sorted by their far vertices, so they are met in that order.
  std::vector<u32> next = starts_;
  mates_.resize(others_.size());
  for (u32 end = 0; end < others_.size(); ++end) {
    u32 mate = mates_[end] = next[others_[end]]++;
    require(mate < starts_[others_[end] + 1] && others_[mate] == owners_[end],
            "an edge is listed at only one end");
  }
}

// Groups follow the order of their first ends, and so do not depend on how types are numbered.
void Switching::find_groups(const std::vector<u32>& graph_sizes) {
  u64 vertices = std::accumulate(graph_sizes.begin(), graph_sizes.end(), u64{0});
  require(vertices + 1 == starts_.size(), "the sizes of other graphs");
  std::vector<u32> first_of(kinds_.empty() ? 0
                                           : *std::max_element(kinds_.begin(), kinds_.end()) + 1);
  u32 vertex = 0;
  for (u32 size : graph_sizes) {
    u32 first = starts_[vertex], last = starts_[vertex += size];
    for (u32 end = last; end-- > first;) first_of[kinds_[end]] = end;
    auto leader = [&](u32 end) { return first_of[kinds_[end]]; };
    size_t at = members_.size();
    for (u32 end = first; end < last; ++end) {
      if (leader(end) <= leader(mates_[end])) members_.push_back({end, owners_[end]});
    }
    std::stable_sort(members_.begin() + at, members_.end(),
                     [&](Member one, Member two) { return leader(one.end) < leader(two.end); });
    for (size_t next = at; (at = next) < members_.size();) {
      u32 end = members_[at].end;
      while (next < members_.size() && leader(members_[next].end) == end) ++next;
      u32 ends = next - at, links = kinds_[end] == kinds_[mates_[end]] ? ends / 2 : ends;
      if (links > 1) groups_.push_back({u32(at), ends, links});
    }
  }
}

void Switching::choose_matrix_rows() {
  u32 vertices = starts_.size() - 1;
  auto links = [&](u32 vertex) { return starts_[vertex + 1] - starts_[vertex]; };
  std::vector<u32> chosen;
  for (u32 vertex = 0; vertex < vertices; ++vertex) {
    if (vertices <= kMostInMatrix || links(vertex) > kShortList) chosen.push_back(vertex);
  }
  std::sort(chosen.begin(), chosen.end(), [&](u32 a, u32 b) { return links(a) > links(b); });
  in_matrix_ = std::min<size_t>(chosen.size(), kMostInMatrix);
  matrix_rows_.assign(vertices, kNone);
  for (u32 row = 0; row < in_matrix_; ++row) matrix_rows_[chosen[row]] = row;
}

// Where most moves are blocked, as among hubs, more must be tried. A trial from the real network
// tells how many. They are then fixed, since a chain that stopped after a number of moves made
// would favour the networks in which moves are easy.
void Switching::set_moves(const Pacer& pacer) {
  constexpr u64 kLeastTrial = 64, kMostTriesForOneMove = 40;
  Chain trial(*this, SeededRandom(0, ~u64{0}));
  for (Group& group : groups_) {
    u64 links = group.moves, tried = std::max(links, kLeastTrial);
    u64 made = std::max(trial.try_moves(group, 0, tried, pacer), tried / kMostTriesForOneMove);
    group.moves = links * tried / (2 * made) + 1;  // A move changes two links.
  }
}

std::vector<Arc> Switching::draw(u64 seed, u64 number, u32 rounds, const Pacer& pacer) const {
  Chain chain(*this, SeededRandom(seed, number));
  for (u32 round = 0; round < rounds; ++round) {
    for (const Group& group : groups_) {
      chain.try_moves(group, round * group.moves, group.moves, pacer);
    }
  }
  std::vector<Arc> arcs = arcs_;
  for (size_t at = 0; at < arcs.size(); ++at) {
    if (end_of_arc_[at] != kNone) arcs[at].target = chain.others[end_of_arc_[at]];
  }
  return arcs;
}

}  // namespace oofsg
