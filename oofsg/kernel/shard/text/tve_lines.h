// The lines of t/v/e text, and where a graph starts among them. All text given to the t/v/e code
// is whole lines, each ending in LF, which lets its loops run without a check for the end.
#pragma once

#include "base/bytes.h"

namespace oofsg {

enum class Dialect {
  kGspan,     // a `t` line starts each graph
  kParsemis,  // the same, but an edge label is one word, and a number after it is left out
  kNeList,    // blank lines part the graphs; `g` and `x` lines give name and class
  kSubdue,    // XP, XN or PS starts each graph, if there are several; `e` lines are directed
};

enum class LineKind {
  kBlank,
  kComment,
  kTitle,
  kEnd,
  kVertex,
  kEdge,
  kName,
  kValue,
  kExample,
  kUnknown
};

struct Line {
  LineKind kind;
  char letter;            // the first, in lower case
  std::string_view rest;  // what follows the keyword (and a title's `#`), trimmed
};

Line classify(std::string_view text);

inline bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }
std::string_view trimmed(std::string_view text);
std::string_view take_word(std::string_view& text);  // and the blanks after it

inline std::string_view line_at(std::string_view text, size_t start) {
  return text.substr(start, text.find('\n', start) - start);
}

size_t count_lines(std::string_view text);

// Reads a number as `std::to_string` writes it, and moves `at` past it. Returns kNone for
// anything else, and for more than nine digits.
inline u32 read_number(const char*& at) {
  auto digit = [](char letter) { return static_cast<u32>(letter - '0'); };
  u32 number = digit(at[0]);
  if (number > 9) return kNone;
  ++at;
  if (digit(at[0]) > 9) return number;
  if (number == 0) return kNone;
  do {
    number = 10 * number + digit(*at++);
  } while (digit(*at) <= 9 && number < 100'000'000);
  return digit(*at) > 9 ? number : kNone;
}

// `word` must lie within a line.
inline u32 as_number(std::string_view word) {
  const char* at = word.data();
  u32 number = read_number(at);
  return at == word.data() + word.size() ? number : kNone;
}

// Decides from the lines just before whether a line starts a graph, so text can be cut there.
class Boundaries {
 public:
  explicit Boundaries(Dialect dialect) : dialect_(dialect) {}

  bool starts_graph(const Line& line);
  bool ne_list() const { return dialect_ == Dialect::kNeList; }
  bool subdue() const { return dialect_ == Dialect::kSubdue; }
  bool is_title(const Line& line) const {
    return !ne_list() && line.kind == (subdue() ? LineKind::kExample : LineKind::kTitle);
  }
  bool only_titles_matter() const { return !ne_list() && !subdue() && open_; }

 private:
  bool starts_ne_list(const Line& line);

  Dialect dialect_;
  bool open_ = false;                   // a graph has started, and `t # -1` has not ended it
  bool after_blank_ = false;            // the rest is for NEList only
  bool named_ = false;                  // the graph has had its `g` line
  LineKind before_ = LineKind::kBlank;  // the last line that was not blank or a comment
  u64 next_id_ = 0;                     // what would continue the last vertex line's count
};

// A place where a graph starts, and what lies between it and the cut before.
struct Cut {
  size_t offset, graphs, lines;
};

// Finds the first start of a graph after each `size` bytes, however the text is handed to it.
class TveCutter {
 public:
  TveCutter(Dialect dialect, size_t size) : boundaries_(dialect), size_(size) {}

  std::vector<Cut> scan(std::string_view text);
  size_t graphs() const { return graphs_; }  // since the last cut

 private:
  Boundaries boundaries_;
  size_t size_;
  size_t bytes_ = 0, graphs_ = 0, lines_ = 0;
};

}  // namespace oofsg
