#include "pattern/alphabet.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <unordered_map>

#include "pattern/kind.h"
#include "shard/alone.h"
#include "shard/demand.h"

namespace oofsg {
namespace {

bool is_ring_label(const CensusRow& row) {
  return row.key[0] == kEdgeLabelTag && row.key.size() > 1 && row.key[1] == kRingMark;
}

bool precedes(const Type& a, const Type& b) {
  return std::tie(a.source, a.joins, a.link, a.target) <
         std::tie(b.source, b.joins, b.link, b.target);
}

Type reversed(Type type, Direction direction) {
  if (direction >= Direction::kByOrder) return type;
  std::swap(type.source, type.target);
  if (direction == Direction::kGiven && type.joins) type.link ^= 1;
  return type;
}

}  // namespace

Alphabet::Alphabet(std::string_view census, Direction edge_direction, const Kind& its_kind)
    : direction(edge_direction), kind(its_kind), spelling(kind.grammar) {
  std::vector<CensusRow> labels, edges;
  std::unordered_map<std::string, u64> supports_alone;
  auto alone = [&](std::string_view key) {
    auto found =
        supports_alone.empty() ? supports_alone.end() : supports_alone.find(std::string(key));
    return found == supports_alone.end() ? 0 : found->second;
  };
  for (Reader in(census); !in.done();) {
    CensusRow row = CensusRow::read(in);
    if (row.key.size() > 1 && row.key[1] == kAloneMark) {
      supports_alone[without_alone_marks(row.key)] = row.graphs;
      continue;
    }
    // Occurrences count repeats of an edge, which must not change a code.
    if (row.key[0] == kEdgeLabelTag) row.occurrences = row.graphs;
    (row.key[0] == kVertexTag || row.key[0] == kEdgeLabelTag ? labels : edges).push_back(row);
  }
  std::sort(labels.begin(), labels.end(), [](const CensusRow& a, const CensusRow& b) {
    return std::tuple(!is_ring_label(a), a.occurrences, a.key) <
           std::tuple(!is_ring_label(b), b.occurrences, b.key);
  });
  size_t vertex_rows = 0;
  for (const CensusRow& row : labels) {
    vertex_rows += row.key[0] == kVertexTag;
    ring_labels += is_ring_label(row);
    (row.key[0] == kVertexTag ? vertex_labels : edge_labels).add(row.key.substr(1));
  }
  require(vertex_rows == vertex_labels.texts().size(), "a census repeats a label");
  types.reserve(2 * edges.size() + vertex_rows);
  for (const CensusRow& row : edges) add_edge(row.key, row.graphs, row.occurrences, alone(row.key));
  index_types();
  for (const Type& type : types) refined_labels.push_back(type.source);
  for (const CensusRow& row : labels) {
    if (row.key[0] != kVertexTag) continue;
    u32 self = types.size(), label = self - edge_types();
    types.push_back(
        {label, false, kNone, label, self, kNone, row.graphs, row.occurrences, alone(row.key)});
  }
}

void Alphabet::add_edge(std::string_view key, u64 support, u64 occurrences, u64 alone) {
  EdgeKeyLabels edge(key);
  u32 source = vertex_labels.find(edge.source), target = vertex_labels.find(edge.target);
  u32 label = edge_labels.find(edge.label);
  require(source != kNone && label != kNone && target != kNone, "an edge has a rare label");
  Type type{source, key[0] == kEdgeTag, 2 * label, target, 0, 0, support, occurrences, alone};
  types.push_back(type);
  Type reverse = reversed(type, direction);
  if (precedes(type, reverse) || precedes(reverse, type)) types.push_back(reverse);
}

void Alphabet::index_types() {
  std::sort(types.begin(), types.end(), precedes);
  type_starts.assign(vertex_labels.texts().size() + 1, 0);
  for (const Type& type : types) ++type_starts[type.source + 1];
  std::partial_sum(type_starts.begin(), type_starts.end(), type_starts.begin());

  std::vector<u32> order(types.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](u32 a, u32 b) {
    return std::tie(types[a].source, types[b].support) <
           std::tie(types[b].source, types[a].support);
  });
  for (u32 rank = 0; rank < order.size(); ++rank) {
    Type& type = types[order[rank]];
    type.rank = rank - type_starts[type.source];
    type.reverse = find(reversed(type, direction));
  }
}

void Alphabet::refine_labels(std::string_view saved) {
  std::vector<u32> refined = Reader(saved).array<u32>();
  require(refined.size() == edge_types(), "labels of another run");
  refined_labels = std::move(refined);
}

u32 Alphabet::find(const Type& wanted) const {
  auto end = types.begin() + type_starts[wanted.source + 1];
  auto found = std::lower_bound(types.begin() + type_starts[wanted.source], end, wanted, precedes);
  return found == end || precedes(wanted, *found) ? kNone : found - types.begin();
}

u32 Alphabet::find(u32 source, bool joins, u32 edge_label, u32 target) const {
  if (source == kNone || edge_label == kNone || target == kNone) return kNone;
  return find({source, joins, 2 * edge_label, target, 0, 0, 0, 0});
}

std::pair<u32, u32> Alphabet::ends(u32 source, u32 edge_label, u32 target, bool rises) const {
  u32 forward = find(source, true, edge_label, target);
  if (direction != Direction::kByOrder) {
    return {forward, forward == kNone ? kNone : types[forward].reverse};
  }
  if (rises) return {forward, kNone};
  return {kNone, find(target, true, edge_label, source)};
}

}  // namespace oofsg
