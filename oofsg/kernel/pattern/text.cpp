#include "pattern/text.h"

#include <algorithm>
#include <charconv>

#include "shard/tve_labels.h"

namespace oofsg {
namespace {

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

std::string write_text(const Patterns& patterns, u32 first, u32 last, Mask mask, u64 id,
                       std::string_view supports) {
  patterns.check_range(first, last, mask);
  require(supports.empty() || supports.size() == patterns.size() * sizeof(u64),
          "supports do not fit their block");
  const Alphabet& alphabet = patterns.alphabet;
  std::string out;
  Code code;
  PatternGraph graph;
  Lines<u32> vertex_lines;
  Lines<Step> edge_lines;
  for (u32 index = first; index < last; ++index) {
    if (!included(mask, index)) continue;
    u64 support = patterns.entries[index].support;
    if (!supports.empty()) std::memcpy(&support, &supports[index * sizeof(u64)], sizeof(u64));
    patterns.spell(index, code);
    alphabet.spelling.build(code, alphabet, graph);
    append_number(out.append("t # "), id++, ' ');
    if (support == ~u64{0}) {
      out.append("* ").append(patterns.exact_support(index).decimal()) += '\n';
    } else {
      append_number(out.append("* "), support, '\n');
    }
    out += vertex_lines.of(graph.labels, [&](std::string& line, size_t vertex) {
      append_number(line.append("v "), vertex, ' ');
      append_label(line, alphabet.vertex_labels.texts()[graph.labels[vertex]]);
    });
    out += edge_lines.of(graph.edges, [&](std::string& line, size_t edge) {
      ShownEdge shown(graph.edges[edge], alphabet);
      append_number(line.append("e "), shown.source, ' ');
      append_number(line, shown.target, ' ');
      append_label(line, alphabet.shown_edge_label(shown.label));
    });
    out += '\n';
  }
  return out;
}

}  // namespace oofsg
