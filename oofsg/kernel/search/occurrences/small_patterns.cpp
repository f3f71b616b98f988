#include "search/occurrences/small_patterns.h"

#include <numeric>

#include "search/occurrences/simple_graph.h"

namespace oofsg {
namespace {

class EdgeSubsets {
 public:
  EdgeSubsets(const SmallPattern& set, u32 most,
              const std::function<void(const SmallPattern&)>& take)
      : set_(set), most_(most), take_(take), part_{set.labels, {}} {}

  // `pieces` has a byte for each vertex: the vertices that the edges so far connect it with.
  void from(size_t next, u64 pieces, u32 joins_missing) {
    if (joins_missing == 0 && !part_.edges.empty()) take_(part_);
    for (; next + joins_missing <= set_.edges.size() && next < set_.edges.size(); ++next) {
      SmallPattern::Edge edge = set_.edges[next];
      u8 one = pieces >> 8 * edge.from, other = pieces >> 8 * edge.to;
      u32 missing = joins_missing - (one != other);
      if (part_.edges.size() + 1 + missing > most_) continue;
      u64 merged = pieces;
      for (u32 rest = one | other; one != other && rest; rest &= rest - 1)
        merged |= u64(one | other) << 8 * __builtin_ctz(rest);
      part_.edges.push_back(edge);
      from(next + 1, merged, missing);
      part_.edges.pop_back();
    }
  }

 private:
  const SmallPattern& set_;
  u32 most_;
  const std::function<void(const SmallPattern&)>& take_;
  SmallPattern part_;
};

// Seven bits to a byte, as short keys are quick to hash.
void append_short_number(std::string& key, u32 number) {
  for (; number >= 0x80; number >>= 7) key += char(number | 0x80);
  key += char(number);
}

u32 read_short_number(Reader& in) {
  u32 number = 0;
  for (u32 shift = 0, byte = 0x80; byte & 0x80; shift += 7)
    number |= ((byte = in.value<u8>()) & 0x7F) << shift;
  return number;
}

bool has_a_branch(const SmallPattern& pattern) {
  u32 degrees[kMostInASet] = {};
  for (auto edge : pattern.edges) ++degrees[edge.from], ++degrees[edge.to];
  return *std::max_element(degrees, degrees + kMostInASet) > 2;
}

}  // namespace

bool SmallPattern::to_graph(const Alphabet& alphabet, PatternGraph& graph) const {
  graph.labels = labels;
  graph.edges.clear();
  for (auto [from, to, link] : edges) {
    if (link == kRareLink) return false;
    if (link % 2) std::swap(from, to);
    u32 type = alphabet.find(labels[from], from != to, link / 2, labels[to]);
    if (type == kNone) return false;
    graph.edges.emplace_back(from, to, type);
  }
  return true;
}

u32 NormalForms::add(const SmallPattern& pattern) {
  u32 size = pattern.labels.size();
  u64 looks[kMostInASet], finer[kMostInASet];
  auto turned = [&](SmallPattern::Edge edge) {
    return edge.from == edge.to || edge.link == kRareLink ? edge.link : edge.link ^ turn_;
  };
  for (u32 at = 0; at < size; ++at) looks[at] = 2 * u64{pattern.labels[at]} + (is_rooted_ && !at);
  for (int round = 0; round < 2; ++round) {
    for (u32 at = 0; at < size; ++at) finer[at] = looks[at] = mix(looks[at] + 1);
    for (auto edge : pattern.edges) {
      finer[edge.from] += mix(looks[edge.to] + 2 * u64{edge.link} + (edge.from == edge.to) + 2);
      finer[edge.to] += mix(looks[edge.from] + 2 * u64{turned(edge)} + 2);
    }
    std::copy_n(finer, size, looks);
  }
  u32 places[kMostInASet], labels[kMostInASet];
  for (u32 at = 0; at < size; ++at) {
    places[at] = is_rooted_ && at;
    for (u32 other = is_rooted_; (at || !is_rooted_) && other < size; ++other)
      places[at] += looks[other] < looks[at] || (looks[other] == looks[at] && other < at);
    labels[places[at]] = pattern.labels[at];
  }
  edges_.clear();
  for (auto edge : pattern.edges) {
    u64 from = places[edge.from], to = places[edge.to];
    edges_.push_back(from <= to ? (from << 4 | to) << 32 | edge.link
                                : (to << 4 | from) << 32 | turned(edge));
  }
  std::sort(edges_.begin(), edges_.end());
  key_.assign(1, char(size));
  for (u32 at = 0; at < size; ++at) append_short_number(key_, labels[at]);
  for (u64 edge : edges_) append_short_number(key_ += char(edge >> 32), u32(edge));
  return forms_.add(key_);
}

void NormalForms::spell(u32 number, SmallPattern& pattern) const {
  Reader in(forms_.texts()[number]);
  pattern.labels.resize(in.value<u8>());
  for (u32& label : pattern.labels) label = read_short_number(in);
  pattern.edges.clear();
  while (!in.done()) {
    u8 ends = in.value<u8>();
    pattern.edges.push_back({u8(ends >> 4), u8(ends & 15), read_short_number(in)});
  }
}

void Spanning::for_each(const SmallPattern& set,
                        const std::function<void(const SmallPattern&)>& take) const {
  u32 joins = set.labels.size() - 1;
  u32 most = shape == Shape::kAny ? most_edges : std::min(most_edges, joins);
  std::function<void(const SmallPattern&)> if_shaped = [&](const SmallPattern& pattern) {
    if (shape != Shape::kPath || !has_a_branch(pattern)) take(pattern);
  };
  if (!is_induced) return EdgeSubsets(set, most, if_shaped).from(0, 0x8040201008040201, joins);
  if (!set.edges.empty() && set.edges.size() <= most) if_shaped(set);
}

}  // namespace oofsg
