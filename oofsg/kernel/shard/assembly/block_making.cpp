#include "shard/assembly/block_making.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "shard/assembly/fragments.h"

namespace oofsg {
namespace {

// A fragment's edges, and what the answers say of their ends.
struct AnsweredEdges {
  struct End {
    u32 vertex = kNone, label = 0;
  };

  AnsweredEdges(std::string_view rows, const SectionViews& answers, Dictionary& labels) {
    SectionReader in(rows);
    ends.resize(in.below(kNone));
    for (std::string_view section : answers) {
      for (SectionReader answer(section); !answer.done();) {
        End& end = ends[answer.below(ends.size())];
        end = {answer.below(kNone), answer.label(labels)};
      }
    }
    while (!in.done()) {
      edges.push_back({in.below(ends.size()), in.below(ends.size()), in.label(labels)});
    }
  }

  std::vector<End> ends;
  std::vector<std::array<u32, 3>> edges;  // two of `ends`, and the label
};

u32 block_holding(u32 vertex, const std::vector<u32>& firsts) {
  u32 block = 0;  // a binary search without branches, which random targets would mispredict
  for (size_t left = firsts.size(); left > 1; left -= left / 2) {
    block += firsts[block + left / 2] <= vertex ? left / 2 : 0;
  }
  return block;
}

struct SpreadArc {
  u32 source, target, target_label;
  u32 label : 30, way : 2;
};

auto arcs_by_block(const AnsweredEdges& fragment, const std::vector<u32>& firsts) {
  std::vector<std::vector<SpreadArc>> arcs(firsts.size());
  for (auto [source, target, label] : fragment.edges) {
    AnsweredEdges::End from = fragment.ends[source], to = fragment.ends[target];
    u32 way = source == target ? VertexBlock::kLoop : VertexBlock::kOut;
    arcs[block_holding(from.vertex, firsts)].push_back(
        {from.vertex, to.vertex, to.label, label, way});
    if (source == target) continue;
    arcs[block_holding(to.vertex, firsts)].push_back(
        {to.vertex, from.vertex, from.label, label, VertexBlock::kIn});
  }
  return arcs;
}

}  // namespace

BroughtVertices::BroughtVertices(const SectionViews& sections) {
  size_t bytes = 0;
  for (std::string_view section : sections) bytes += section.size();
  rows.reserve(bytes / 4);  // the most that there can be; growing would hold them twice
  for (std::string_view section : sections) {
    for (SectionReader in(section); !in.done();) {
      Row row{in.below(kNone), 0, in.below(kNone), 0, nullptr};
      std::string_view id = in.text();
      row.id_start = id.data(), row.id_size = id.size();
      row.label = in.label(labels);
      rows.push_back(row);
    }
  }
  std::sort(rows.begin(), rows.end(), [](auto& a, auto& b) { return a.number < b.number; });
}

void BlockCutter::add(const SectionViews& vertices) {
  BroughtVertices brought(vertices);
  for (const auto& row : brought.rows) {
    u64 weight = u64{1} + row.arcs + row.id_size / kLettersPerRow;
    if (rows.empty() || rows.back() + weight > most_rows_) {
      firsts.push_back(row.number);
      rows.push_back(0);
    }
    rows.back() += weight;
  }
}

Sections spread_arcs(std::string_view edges, const SectionViews& answers,
                     const SectionViews& vertices, const std::vector<u32>& firsts) {
  require(!firsts.empty(), "a graph has no blocks");
  BroughtVertices brought(vertices);
  std::vector<std::vector<SpreadArc>> arcs =
      arcs_by_block({edges, answers, brought.labels}, firsts);
  Sections sections(firsts.size());
  LabelWriter labels(brought.labels.texts());
  auto row = brought.rows.begin();
  for (u32 block = 0; block < firsts.size(); ++block) {
    std::string& out = sections[block];
    u32 next = block + 1 < firsts.size() ? firsts[block + 1] : kNone;
    auto last = std::find_if(row, brought.rows.end(), [&](auto& at) { return at.number >= next; });
    out.reserve(32 * (arcs[block].size() + (last - row)));  // seldom too little, so seldom copied
    put_number(out, last - row);
    for (; row != last; ++row) {
      put_number(out, row->arcs);
      put_text(out, row->id());
      labels.put(out, row->label);
    }
    for (SpreadArc arc : std::exchange(arcs[block], {})) {
      for (u32 field : {arc.source - firsts[block], arc.target, u32{arc.way}})
        put_number(out, field);
      labels.put(out, arc.label);
      labels.put(out, arc.target_label);
    }
    labels.end_section();
  }
  return sections;
}

VertexBlock make_block(u32 first, const SectionViews& sections, std::string_view name) {
  VertexBlock block;
  block.first = first;
  block.graph.push_back(name);
  block.graph.push_back("");
  Dictionary labels, links;
  std::vector<SectionReader> readers(sections.begin(), sections.end());
  bool counted = true;
  for (SectionReader& in : readers) {
    for (u64 left = in.number(); left; --left) {
      u32 start = block.arc_starts.back();
      block.arc_starts.push_back(start + in.below(kNone - start));
      std::string_view id = in.text();
      counted = counted && id == std::to_string(first + block.size());
      block.vertex_ids.push_back(id);
      block.vertex_labels.push_back(in.label(labels));
    }
  }
  if (counted) block.vertex_ids.truncate(0);
  std::vector<u32> next = block.arc_starts;
  block.targets.resize(next.back());
  block.arc_links.resize(next.back());
  size_t arcs = 0;
  for (SectionReader& in : readers) {
    for (; !in.done(); ++arcs) {
      u32 source = in.below(block.size()), at = next[source]++;
      require(at < block.arc_starts[source + 1], "a vertex has more arcs than were counted");
      block.targets[at] = in.below(kNone);
      u32 way = in.below(VertexBlock::kLoop + 1);
      const u32 link[] = {in.label(labels), in.label(labels), way};
      block.arc_links[at] = links.add({reinterpret_cast<const char*>(link), sizeof link});
      if (block.arc_links[at] == block.link_count()) {
        block.links.insert(block.links.end(), link, link + 3);
      }
    }
  }
  require(arcs == block.targets.size(), "a vertex has fewer arcs than were counted");
  block.labels = labels.texts();
  return block;
}

std::string whole_fragment(std::string_view edges, const SectionViews& answers,
                           const SectionViews& vertices) {
  BroughtVertices brought(vertices);
  AnsweredEdges fragment(edges, answers, brought.labels);
  const Texts& labels = brought.labels.texts();
  ShardBuilder builder;
  Texts ids;
  for (const auto& row : brought.rows) {
    builder.add_vertex(builder.label(labels[row.label]));
    ids.push_back(row.id());
  }
  for (auto [source, target, label] : fragment.edges) {
    builder.add_edge(fragment.ends[source].vertex, fragment.ends[target].vertex,
                     builder.label(labels[label]));
  }
  builder.end_graph("", "", &ids);
  return builder.finish();
}

u64 count_block_repeats(const VertexBlock& block, Direction direction, bool mirrored) {
  bool ordered = direction == Direction::kGiven || mirrored;
  u64 repeats = 0;
  std::vector<u64> arcs;
  for (u32 vertex = 0; vertex < block.size(); ++vertex) {
    arcs.clear();
    for (u32 arc = block.arc_starts[vertex]; arc < block.arc_starts[vertex + 1]; ++arc) {
      VertexBlock::Link link = block.link(block.arc_links[arc]);
      u32 target = block.targets[arc];
      if (ordered ? link.way != VertexBlock::kIn : target >= block.first + vertex) {
        arcs.push_back(u64{target} << 32 | link.edge_label);
      }
    }
    std::sort(arcs.begin(), arcs.end());
    repeats += arcs.end() - std::unique(arcs.begin(), arcs.end());
  }
  return repeats;
}

}  // namespace oofsg
