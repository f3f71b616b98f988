#include "shard/text/tve_parser.h"

#include <algorithm>

#include "shard/tve_labels.h"

namespace oofsg {
namespace {

// A pattern's title ends in its support: `t # 0 * 3`.
std::string_view without_support(std::string_view title) {
  size_t star = title.rfind('*');
  if (star == title.npos || star == 0 || !is_blank(title[star - 1])) return title;
  std::string_view support = trimmed(title.substr(star + 1));
  bool is_count = !support.empty() && support.find_first_not_of("0123456789") == support.npos;
  return is_count ? trimmed(title.substr(0, star)) : title;
}

// An id in a message: bare if it is a number.
std::string shown(std::string_view id) {
  bool bare = id.size() < 20 && id.find_first_not_of("0123456789") == id.npos;
  return bare ? std::string(id) : excerpt(id);
}

}  // namespace

TveParser::TveParser(Dialect dialect, u64 first_line, u64 first_graph, TveStyle style)
    : dialect_(dialect),
      style_(style),
      boundaries_(dialect),
      line_(first_line),
      next_graph_(first_graph) {
  one_letter_labels_.fill(kNone);
  result_.directed = style.directed;
  if (dialect == Dialect::kParsemis && style.edge_words == Words::kAll) {
    style_.edge_words = Words::kBeforeNumber;
  }
}

void TveParser::feed(std::string_view text) {
  require(text.empty() || text.back() == '\n', "t/v/e text must be whole lines");
  for (const char *at = text.data(), *end = at + text.size(); at != end; ++line_) {
    if (plain_ && read_plain_line(at)) continue;
    std::string_view letters = line_at(text, at - text.data());
    read_line(letters);
    at += letters.size() + 1;
  }
}

// The fast path: `v 7 label` or `e 3 7 label` with counted ids and single spaces.
inline bool TveParser::read_plain_line(const char*& line) {
  char letter = line[0];
  if ((letter != 'v' && letter != 'e') || line[1] != ' ') return false;
  const char* at = line + 2;
  u32 first = read_number(at);
  if (*at != ' ') return false;
  if (letter == 'v') {
    if (!ids_.add_if_next(first)) return false;
    builder_.add_vertex(read_plain_label(at));
    ++vertices_;
  } else {
    u32 source = ids_.find_counted(first), target = ids_.find_counted(read_number(++at));
    if (source == kNone || target == kNone || (*at != ' ' && *at != '\n')) return false;
    builder_.add_edge(source, target, read_plain_label(at));
    ++edges_;
  }
  line = at;
  return true;
}

inline u32 TveParser::read_plain_label(const char*& at) {
  if (at[0] == ' ' && at[1] != '\n' && at[2] == '\n') {
    u32& label = one_letter_labels_[static_cast<u8>(at[1])];
    if (label == kNone) label = label_of(trimmed({at, 2}));
    at += 3;
    return label;
  }
  const char* start = at;
  u64 key = 1;
  for (; *at != '\n'; ++at) key = key << 8 | static_cast<u8>(*at);
  std::string_view rest(start, at++ - start);
  if (rest.size() > 7) return label_of(trimmed(rest));
  KnownLabel& known = known_labels_[key * 0x9E3779B97F4A7C15 >> 56];
  if (known.key != key) known = {key, label_of(trimmed(rest))};
  return known.label;
}

void TveParser::read_line(std::string_view text) {
  Line line = classify(text);
  if (boundaries_.starts_graph(line)) start_graph(line);
  if (line.kind == LineKind::kEnd) {
    end_graph();
    after_end_ = !boundaries_.ne_list() && !boundaries_.subdue();
  }
  if (!open_ || broken_ || line.kind == LineKind::kBlank || line.kind == LineKind::kComment) return;
  bool ne_list = dialect_ == Dialect::kNeList;
  if (line.kind == LineKind::kVertex) return read_vertex(line.rest);
  if (line.kind == LineKind::kEdge) return read_edge(line.letter, line.rest);
  if (line.kind == LineKind::kName && ne_list) {
    name_ = checked(line.rest.empty() ? name_ : line.rest, "name");
  } else if (line.kind == LineKind::kValue) {
    if (ne_list) class_ = checked(line.rest, "class");  // else it lists where a pattern occurs
  } else if (!boundaries_.is_title(line)) {
    fail("the line " + excerpt(text) + " is not " +
         (ne_list ? "a v, e, g or x line, as a file that does not start with a t line needs"
          : boundaries_.subdue() ? "a v, e, d, u, XP or XN line, as SUBDUE's files hold"
                                 : "a t, v or e line or a comment"));
  }
}

void TveParser::read_vertex(std::string_view rest) {
  std::string_view id = checked(take_word(rest), "vertex id");
  if (id.empty()) return fail("a vertex line needs an id: v ID LABEL");
  if (fragments_) {
    std::string_view label = diverted_label(without_fields(rest, style_.vertex_words));
    return fragments_->add_vertex(id, label, line_);
  }
  if (!ids_.add(id, as_number(id))) {
    return fail("vertex " + shown(id) + " is defined twice in graph " + excerpt(name_));
  }
  builder_.add_vertex(label_of(without_fields(rest, style_.vertex_words)));
  ++vertices_;
}

void TveParser::read_edge(char letter, std::string_view rest) {
  std::string_view from = take_word(rest), to = take_word(rest);
  if (to.empty()) return fail("an edge line needs two vertices: e FROM TO LABEL");
  bool declares = boundaries_.subdue() || (letter != 'e' && !boundaries_.ne_list());
  if (declares) declare_direction(letter != 'u');
  rest = without_fields(rest, style_.edge_words);
  if (fragments_) {
    return fragments_->add_edge(checked(from, "vertex id"), checked(to, "vertex id"),
                                diverted_label(rest), line_);
  }
  u32 source = ids_.find(from, as_number(from)), target = ids_.find(to, as_number(to));
  ++edges_;
  if (source != kNone && target != kNone && waiting_.empty()) {
    return builder_.add_edge(source, target, label_of(rest));
  }
  plain_ = false;  // edges keep their order
  waiting_.push_back({line_, label_of(rest)});
  waiting_ends_.push_back(from);
  waiting_ends_.push_back(to);
}

void TveParser::declare_direction(bool directed) {
  if (directed_.value_or(directed) != directed && !style_.may_mix) {
    fail("directed and undirected edges are mixed; --undirected or --directed takes all alike");
  }
  directed_ = directed_.value_or(directed);
}

std::string_view TveParser::without_fields(std::string_view rest, Words words) {
  if (boundaries_.subdue() && words == Words::kBeforeComment) return subdue_label(rest);
  if (auto label = label_part(rest, words)) return *label;
  take_word(rest);
  fail(excerpt(rest) + " follows the label; --label-words all reads it as part of the label");
  return {};
}

std::string_view TveParser::label_text(std::string_view rest) {
  return rest.empty() ? "0" : checked(read_label(rest, scratch_), "label");
}

std::string_view TveParser::diverted_label(std::string_view rest) {
  doubts_a_label_ = doubts_a_label_ || may_hold_a_field(rest);
  return label_text(rest);
}

u32 TveParser::label_of(std::string_view rest) {
  std::string_view text = label_text(rest);
  u32 label = builder_.label(text);
  if (label == labels_) {
    ++labels_;
    doubts_a_label_ = doubts_a_label_ || may_hold_a_field(rest);
    label_letters_ += text.size();
  }
  return label;
}

std::string_view TveParser::checked(std::string_view text, const char* what) {
  if (text.size() <= kMaxLabel) return text;
  fail(std::string("the ") + what + " " + excerpt(text) + " is longer than the limit of 64 KiB");
  return "0";
}

void TveParser::start_graph(const Line& line) {
  end_graph();
  open_ = true;
  plain_ = !fragments_ && dialect_ == Dialect::kGspan && style_.vertex_words == Words::kAll &&
           style_.edge_words == Words::kAll;
  directed_ = result_.directed;
  first_edge_ = edges_;
  name_.clear();
  class_.clear();
  if (boundaries_.subdue()) {
    bool marked = line.kind == LineKind::kExample;
    if (marked ? line.rest == "XP" : style_.examples) class_ = "positive";
    if (marked && line.rest == "XN") class_ = "negative";
  } else if (style_.counts) {
    read_counts(line.kind == LineKind::kTitle ? line.rest : "");
  } else if (line.kind == LineKind::kTitle) {
    name_ = checked(read_label(without_support(line.rest), scratch_), "name");
  } else if (after_end_) {
    name_ = "-1";
  } else if (dialect_ != Dialect::kNeList && line.kind != LineKind::kUnknown) {
    fail("this line comes before the first t line");
  }
  if (name_.empty()) name_ = std::to_string(next_graph_);
  ++next_graph_;
}

void TveParser::read_counts(std::string_view rest) {
  auto take_count = [&] { return rest.empty() ? kNone : as_number(take_word(rest)); };
  title_line_ = line_;
  stated_vertices_ = take_count();
  stated_edges_ = take_count();
  if (stated_vertices_ == kNone || stated_edges_ == kNone) {
    fail("a graph of this file starts with its counts: t VERTICES EDGES");
  }
}

// Some files list each edge in both directions, and count it once.
void TveParser::check_counts() {
  size_t vertices = fragments_ ? fragments_->vertices : ids_.size();
  size_t edges = fragments_ ? fragments_->edges : edges_ - first_edge_, stated = stated_edges_;
  if (vertices == stated_vertices_ && (edges == stated || edges == 2 * stated)) return;
  fail("the t line gives " + std::to_string(stated_vertices_) + " vertices and " +
       std::to_string(stated) + " edges, but the graph has " + std::to_string(vertices) + " and " +
       std::to_string(edges) + ", so it may be cut short");
  result_.faults.back().first = title_line_;
}

void TveParser::add_waiting_edges() {
  auto find = [&](std::string_view id) {
    std::string ended(id);
    return ids_.find(ended, as_number(ended));
  };
  for (size_t edge = 0; edge < waiting_.size(); ++edge) {
    std::string_view from = waiting_ends_[2 * edge], to = waiting_ends_[2 * edge + 1];
    u32 source = find(from), target = find(to);
    if (source == kNone || target == kNone) {
      fail("edge " + shown(from) + "–" + shown(to) + " uses vertex " +
           shown(source == kNone ? from : to) + ", which graph " + excerpt(name_) +
           " does not define");
      result_.faults.back().first = waiting_[edge].line;
      return;
    }
    builder_.add_edge(source, target, waiting_[edge].label);
  }
}

void TveParser::end_graph() {
  if (!open_) return;
  if (std::max<size_t>(ids_.size(), edges_ - first_edge_) > kMaxGraphSize) {
    fail("the graph before this line has more than the limit of 67,108,864 vertices or edges");
  }
  if (!broken_ && style_.counts) check_counts();
  if (!broken_) add_waiting_edges();
  if (broken_) {
    diverted_is_broken_ = diverted_is_broken_ || fragments_;
    builder_.drop_graph();
  } else {
    id_letters_ += ids_.letters();
    builder_.end_graph(name_, class_, ids_.texts());
    result_.directed = directed_;
  }
  ids_.clear();
  waiting_.clear();
  waiting_ends_.truncate(0);
  open_ = broken_ = plain_ = false;
  fragments_ = nullptr;
}

void TveParser::fail(std::string cause) {
  if (!broken_) result_.faults.emplace_back(line_, std::move(cause));
  broken_ = true;
  plain_ = false;
}

TveResult TveParser::finish() {
  end_graph();
  result_.graphs = builder_.size();
  result_.shard = builder_.finish();
  return std::move(result_);
}

// Each column is held about three times: as it grows, as it is saved, and as Python's bytes.
size_t TveParser::memory() const {
  size_t triples = labels_ < 1000 ? std::min(edges_, labels_ * labels_ * labels_) : edges_;
  size_t id_letters = id_letters_ + ids_.letters();
  return 10 * vertices_ + 32 * edges_ + 36 * triples + 32 * labels_ + 5 * label_letters_ +
         (id_letters ? 28 * vertices_ + 4 * id_letters : 0) + 36 * waiting_.size() +
         2 * waiting_ends_.letters.size();
}

}  // namespace oofsg
