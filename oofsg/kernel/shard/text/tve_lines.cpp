#include "shard/text/tve_lines.h"

#include <algorithm>

namespace oofsg {
namespace {

// What even an empty graph counts towards a chunk, since each takes memory in the parser.
constexpr size_t kLeastGraphBytes = 64;

char lower(char letter) { return letter >= 'A' && letter <= 'Z' ? letter + ('a' - 'A') : letter; }

LineKind kind_of(char letter) {
  if (letter == 'v' || letter == 'n') return LineKind::kVertex;
  if (letter == 'e' || letter == 'u' || letter == 'd' || letter == 'a') return LineKind::kEdge;
  if (letter == 'g') return LineKind::kName;
  return letter == 'x' ? LineKind::kValue : LineKind::kUnknown;
}

// Skips to the lines that may be titles at the speed of memchr.
class TitleFinder {
 public:
  explicit TitleFinder(std::string_view text)
      : text_(text), small_(text.find('t')), capital_(text.find('T')) {}

  size_t next(size_t from) {
    while (true) {
      if (small_ < from) small_ = text_.find('t', from);
      if (capital_ < from) capital_ = text_.find('T', from);
      size_t start = std::min(small_, capital_);
      if (start >= text_.size()) return text_.size();
      from = start + 1;
      while (start > 0 && is_blank(text_[start - 1])) --start;
      if (start == 0 || text_[start - 1] == '\n') return start;
    }
  }

 private:
  std::string_view text_;
  size_t small_, capital_;
};

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view take_word(std::string_view& text) {
  size_t length = std::find_if(text.begin(), text.end(), is_blank) - text.begin();
  std::string_view word = text.substr(0, length);
  text = trimmed(text.substr(length));
  return word;
}

size_t count_lines(std::string_view text) {
  constexpr size_t kRun = 240;  // fits a byte, so the compiler counts 16 letters at a time
  size_t lines = 0;
  for (; text.size() >= kRun; text.remove_prefix(kRun)) {
    const char* letters = text.data();
    u8 count = 0;
    for (size_t i = 0; i < kRun; ++i) count += letters[i] == '\n';
    lines += count;
  }
  return lines + std::count(text.begin(), text.end(), '\n');
}

Line classify(std::string_view text) {
  text = trimmed(text);
  if (text.empty()) return {LineKind::kBlank, ' ', text};
  char letter = lower(text[0]);
  std::string_view rest = trimmed(text.substr(1));
  // SPMF starts its metadata with @.
  if (letter == '#' || letter == '%' || letter == '@' || text.substr(0, 2) == "//") {
    return {LineKind::kComment, letter, rest};
  }
  bool one_letter = text.size() == 1 || is_blank(text[1]);
  if (letter == 't' && (one_letter || text[1] == '#')) {
    if (!rest.empty() && rest[0] == '#') rest = trimmed(rest.substr(1));
    return {rest == "-1" ? LineKind::kEnd : LineKind::kTitle, letter, rest};
  }
  if (one_letter) return {kind_of(letter), letter, rest};
  if (text.size() == 2 || is_blank(text[2]) || text[2] == '%') {
    std::string_view word = text.substr(0, 2);
    if (word == "XP" || word == "XN" || word == "PS") return {LineKind::kExample, letter, word};
  }
  // gBolt writes these with its patterns.
  bool remark = text.substr(0, 2) == "x:" || text.substr(0, 8) == "parent :";
  return {remark ? LineKind::kComment : LineKind::kUnknown, letter, rest};
}

bool Boundaries::starts_graph(const Line& line) {
  if (line.kind == LineKind::kBlank) after_blank_ = true;
  if (line.kind == LineKind::kBlank || line.kind == LineKind::kComment) return false;
  if (line.kind == LineKind::kEnd) return open_ = named_ = false;
  bool starts = ne_list() ? starts_ne_list(line) : is_title(line);
  starts = starts || !open_;
  open_ = true;
  return starts;
}

// A blank line inside a graph is harmless if an edge, or the next vertex in turn, follows it.
bool Boundaries::starts_ne_list(const Line& line) {
  bool closed = before_ == LineKind::kName || before_ == LineKind::kValue;
  bool starts = line.kind == LineKind::kName && named_;  // a graph with no vertices
  if (line.kind == LineKind::kVertex) {
    std::string_view rest = line.rest;
    u64 id = as_number(take_word(rest));
    starts = closed || (after_blank_ && !(before_ == LineKind::kVertex && id == next_id_));
    next_id_ = id + 1;
  }
  named_ = line.kind == LineKind::kName || (named_ && !starts);
  before_ = line.kind;
  after_blank_ = false;
  return starts;
}

std::vector<Cut> TveCutter::scan(std::string_view text) {
  require(text.empty() || text.back() == '\n', "t/v/e text must be whole lines");
  std::vector<Cut> cuts;
  TitleFinder titles(text);
  size_t start = 0;  // of the text since the last cut
  for (size_t at = 0; at < text.size();) {
    if (boundaries_.only_titles_matter() && (at = titles.next(at)) == text.size()) break;
    std::string_view letters = line_at(text, at);
    Line line = classify(letters);
    if (boundaries_.starts_graph(line)) {
      // A graph without a title is named by the `t # -1` before it, so those stay together.
      bool apart = boundaries_.is_title(line) || boundaries_.ne_list();
      size_t weight = std::max(bytes_ + at - start, kLeastGraphBytes * graphs_);
      if (apart && graphs_ > 0 && weight >= size_) {
        cuts.push_back({at, graphs_, lines_ + count_lines(text.substr(start, at - start))});
        start = at;
        bytes_ = graphs_ = lines_ = 0;
      }
      ++graphs_;
    }
    at += letters.size() + 1;
  }
  bytes_ += text.size() - start;
  lines_ += count_lines(text.substr(start));
  return cuts;
}

}  // namespace oofsg
