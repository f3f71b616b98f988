#include "shard/text/zaki.h"

#include <algorithm>
#include <charconv>

#include "shard/tve_labels.h"

namespace oofsg {
namespace {

class ZakiLine {
 public:
  explicit ZakiLine(std::string_view line) : rest_(line) {}

  // Empty at the end.
  std::string_view word() {
    size_t first = 0;
    while (first < rest_.size() && static_cast<u8>(rest_[first]) <= ' ') ++first;
    size_t last = first;
    while (last < rest_.size() && static_cast<u8>(rest_[last]) > ' ') ++last;
    require(last - first <= kMaxLabel, "a label is longer than the limit of 64 KiB");
    std::string_view found = rest_.substr(first, last - first);
    rest_.remove_prefix(last);
    return found;
  }

 private:
  std::string_view rest_;
};

// `open` is scratch space. Throws BadData for a broken line.
void add_zaki_tree(ZakiLine line, bool with_class, ShardBuilder& builder, std::vector<u32>& open) {
  std::string_view graph_class = line.word();
  if (graph_class.empty() || graph_class[0] == '#') return;
  std::string_view name = with_class ? line.word() : graph_class;
  line.word();
  std::string_view stated = line.word();
  u32 length = 0, items = 0, vertices = 0, no_label = builder.label("0");
  auto [end, error] = std::from_chars(stated.begin(), stated.end(), length);
  require(error == std::errc() && end == stated.end() && length > 0,
          with_class ? "expected: class id id length encoding" : "expected: id id length encoding");
  open.clear();
  for (std::string_view item; !(item = line.word()).empty(); ++items) {
    if (item == "-1") {
      require(!open.empty(), "a -1 goes up past the root");
      open.pop_back();
      continue;
    }
    builder.add_vertex(builder.label(item));
    if (!open.empty()) builder.add_edge(open.back(), vertices, no_label);
    open.push_back(vertices++);
  }
  if (items != length) {
    throw BadData("the length is given as " + std::to_string(length) + ", but the encoding has " +
                  std::to_string(items) + " item(s)");
  }
  builder.end_graph(name, with_class ? graph_class : "", nullptr);
}

}  // namespace

size_t count_zaki(std::string_view lines) {
  size_t trees = 0;
  for (size_t at = 0; at < lines.size(); ++at) {
    if (static_cast<u8>(lines[at]) <= ' ') continue;
    trees += lines[at] != '#';
    at = std::min(lines.find('\n', at), lines.size());
  }
  return trees;
}

ZakiTrees parse_zaki(std::string_view lines, bool with_class) {
  ZakiTrees trees;
  ShardBuilder builder;
  std::vector<u32> open;
  for (size_t number = 0; !lines.empty(); ++number) {
    std::string_view line = lines.substr(0, lines.find('\n'));
    lines.remove_prefix(std::min(line.size() + 1, lines.size()));
    try {
      add_zaki_tree(ZakiLine(line), with_class, builder, open);
    } catch (const BadData& fault) {
      builder.drop_graph();
      trees.faults.emplace_back(number, fault.what());
    }
  }
  trees.graphs = builder.size();
  trees.shard = builder.finish();
  return trees;
}

}  // namespace oofsg
