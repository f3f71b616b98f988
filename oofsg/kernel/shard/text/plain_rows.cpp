#include "shard/text/plain_rows.h"

#include <algorithm>

#include "shard/text/tve_lines.h"
#include "shard/tve_labels.h"

namespace oofsg {
namespace {

// Python also splits and strips at control characters and at Unicode's spaces, which start so.
bool may_be_odd_space(std::string_view line) {
  for (size_t at = 0; at < line.size(); ++at) {
    u8 letter = line[at];
    if (letter < ' ' && letter != '\t') return true;
    if (letter < 0xC2) continue;
    u8 next = at + 1 < line.size() ? line[at + 1] : 0;
    if (letter == 0xC2 && (next == 0x85 || next == 0xA0)) return true;
    if (letter >= 0xE1 && letter <= 0xE3 && (next <= 0x81 || next == 0x9A)) return true;
  }
  return false;
}

bool split_plain_row(std::string_view line, const RowLayout& layout, SectionViews& cells) {
  cells.clear();
  if (line.size() > kMaxLabel || may_be_odd_space(line)) return false;
  if (layout.delimiter == ' ') {
    for (line = trimmed(line); !line.empty();) cells.push_back(take_word(line));
  } else {
    for (size_t start = 0, end = 0; end < line.size(); start = end + 1) {
      end = std::min(line.find(layout.delimiter, start), line.size());
      cells.push_back(trimmed(line.substr(start, end - start)));
    }
  }
  if (cells.size() != size_t(layout.width)) return false;
  if (layout.verbatim) return true;
  for (std::string_view& cell : cells) {
    if (cell.size() > 2 && cell.front() == '"' && cell.back() == '"') {
      cell = cell.substr(1, cell.size() - 2);
      if (trimmed(cell) != cell) return false;
    }
    if (cell.empty()) continue;
    if (cell[0] == '#' || cell[0] == '%' || cell.back() == '}') return false;
    for (size_t at = 0; at < cell.size(); ++at) {
      if (cell[at] == '"' || (cell[at] == '#' && is_blank(cell[at - 1]))) return false;
    }
  }
  return true;
}

}  // namespace

std::pair<size_t, u64> read_plain_rows(Fragments& fragments, const RowLayout& layout,
                                       std::string_view text, size_t offset, u64 line) {
  require(layout.source >= 0 && std::max({layout.source, layout.target, layout.label,
                                          layout.source_label, layout.target_label}) < layout.width,
          "a column lies outside its table");
  SectionViews cells;
  auto cell = [&](int column) { return column < 0 ? std::string_view() : cells[column]; };
  for (; offset < text.size(); ++line) {
    std::string_view letters = line_at(text, offset);
    if (!split_plain_row(letters, layout, cells)) break;
    std::string_view source = cell(layout.source), target = cell(layout.target);
    std::string_view label = layout.label < 0 ? "0" : cell(layout.label);
    if (source.empty() || label.empty() || source == layout.heading) break;
    if (layout.target < 0) {
      fragments.add_vertex(source, label, line);
    } else {
      if (target.empty()) break;
      fragments.add_edge(source, target, label, line);
      std::string_view first = cell(layout.source_label), second = cell(layout.target_label);
      if (!first.empty()) fragments.add_vertex(source, first, line);
      if (!second.empty()) fragments.add_vertex(target, second, line);
    }
    offset += letters.size() + 1;
  }
  return {offset, line};
}

}  // namespace oofsg
