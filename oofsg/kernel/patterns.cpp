#include "patterns.h"

#include <charconv>

#include "canonical.h"
#include "tve_labels.h"

namespace oofsg {
namespace {

// Both of an edge's types spell it, but only the smaller is canonical.
bool starts_a_code(const Alphabet& alphabet, u32 type) {
  return type <= alphabet.types[type].reverse;
}

void append_number(std::string& out, u64 number, char after) {
  char digits[24];
  char* end = std::to_chars(digits, digits + 20, number).ptr;
  *end++ = after;
  out.append(digits, end - digits);
}

// A line for each item. Neighbouring patterns share most of theirs, so those are kept.
template <class Item>
class Lines {
 public:
  template <class Write>
  const std::string& of(const std::vector<Item>& items, Write write) {
    auto differs = std::mismatch(items.begin(), items.end(), items_.begin(), items_.end()).first;
    ends_.resize(differs - items.begin());
    text_.resize(ends_.empty() ? 0 : ends_.back());
    while (ends_.size() < items.size()) {
      write(text_, ends_.size());
      ends_.push_back((text_ += '\n').size());
    }
    items_ = items;
    return text_;
  }

 private:
  std::vector<Item> items_;
  std::vector<size_t> ends_;
  std::string text_;
};

}  // namespace

Patterns::Patterns(const Alphabet& run_alphabet, std::string_view data) : alphabet(run_alphabet) {
  Reader in(data);
  tree.nodes = in.array<Node>();
  entries = in.array<Entry>();
  extensions = in.array<Step>();
  tree.link(alphabet);
  for (const Entry& entry : entries) {
    require(entry.node < tree.size() && tree.vertices[entry.node] > 0 &&
                tree.nodes[entry.node].depth == tree.nodes[entries[0].node].depth &&
                entry.first_extension <= entry.end_extension &&
                entry.end_extension <= extensions.size(),
            "a pattern lies outside its block");
  }
  for (Step step : extensions) require(step.type < alphabet.edge_types(), "an unknown extension");
}

std::string Patterns::save() const {
  Writer out;
  out.array(tree.nodes);
  out.array(entries);
  out.array(extensions);
  return std::move(out.data);
}

void Patterns::check_range(u32 first, u32 last, Mask mask) const {
  require(first <= last && last <= size() && (mask.empty() || mask.size() == size()),
          "a range or mask does not fit its block");
}

Patterns Patterns::of_types(const Alphabet& alphabet, u32 first, u32 last, Rules rules) {
  require(last <= alphabet.types.size(), "no such type");
  Patterns patterns(alphabet);
  for (u32 number = first; number < last; ++number) {
    const Type& type = alphabet.types[number];
    bool allowed = type.joins ? rules.max_vertices >= 2
                              : rules.shape == Shape::kAny || alphabet.is_vertex(number);
    if (!allowed || !starts_a_code(alphabet, number)) continue;
    u32 node = patterns.tree.append({Step(0, type.joins && !alphabet.linear(), number)});
    patterns.entries.push_back({type.support, type.occurrences, node, type.source, 0, 0});
  }
  patterns.tree.link(alphabet);
  return patterns;
}

Patterns Patterns::of_graph(const Tiles& tiles, Form form) {
  const Alphabet& alphabet = tiles.alphabet;
  require(tiles.options.every_vertex && tiles.tiles.size() == 1, "a pattern is one graph");
  const Tile& tile = tiles.tiles[0];
  size_t vertices = tile.roots.size();
  Patterns patterns(alphabet);
  if (vertices == 1 && tile.arcs.empty() && !alphabet.linear()) {
    u32 type = alphabet.vertex_type(tile.root_ends[0].label);
    return of_types(alphabet, type, type + 1, {form, Shape::kAny, 1, false});
  }
  if (vertices > 2 * kMaxEdges) return patterns;

  Figure figure{std::vector<u32>(vertices), {}};
  for (u32 vertex = 0; vertex < vertices; ++vertex) {
    for (const Arc* arc = tile.begin(vertex); arc != tile.end(vertex); ++arc) {
      if (vertex <= arc->target) figure.edges.emplace_back(vertex, arc->target, arc->type);
    }
  }
  figure.drop_lone_vertices();
  if (figure.labels.size() < vertices || figure.edges.empty() || figure.edges.size() > kMaxEdges) {
    return patterns;
  }
  Code code = alphabet.linear() ? linear_code(figure) : with_form(form, [&](auto chosen) {
    return Canonical<decltype(chosen)>(alphabet).smallest(figure.edges);
  });
  if (code.empty()) return patterns;
  patterns.entries.push_back({1, 1, patterns.tree.append(code), 0, 0, 0});
  patterns.tree.link(alphabet);
  return patterns;
}

std::string write_text(const Patterns& patterns, u32 first, u32 last, Mask mask, u64 id,
                       std::string_view supports) {
  patterns.check_range(first, last, mask);
  require(supports.empty() || supports.size() == patterns.size() * sizeof(u64),
          "supports do not fit their block");
  const Alphabet& alphabet = patterns.alphabet;
  std::string out;
  Code code;
  Figure figure;
  Lines<u32> vertex_lines;
  Lines<Step> edge_lines;
  for (u32 index = first; index < last; ++index) {
    if (!included(mask, index)) continue;
    u64 support = patterns.entries[index].support;
    if (!supports.empty()) std::memcpy(&support, &supports[index * sizeof(u64)], sizeof(u64));
    patterns.spell(index, code);
    figure.draw(code, alphabet);
    append_number(out.append("t # "), id++, ' ');
    append_number(out.append("* "), support, '\n');
    out += vertex_lines.of(figure.labels, [&](std::string& line, size_t vertex) {
      append_number(line.append("v "), vertex, ' ');
      append_label(line, alphabet.vertex_labels.texts()[figure.labels[vertex]]);
    });
    out += edge_lines.of(figure.edges, [&](std::string& line, size_t edge) {
      ShownEdge shown(figure.edges[edge], alphabet);
      append_number(line.append("e "), shown.source, ' ');
      append_number(line, shown.target, ' ');
      append_label(line, alphabet.edge_labels.texts()[shown.label]);
    });
    out += '\n';
  }
  return out;
}

}  // namespace oofsg
