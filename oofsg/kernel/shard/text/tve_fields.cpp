#include "shard/text/tve_fields.h"

namespace oofsg {
namespace {

bool starts_comment(std::string_view text) {
  return !text.empty() && (text[0] == '%' || text[0] == '#' || text.substr(0, 2) == "//");
}

// The length of the text in quotes with which `rest` starts, quotes included, or 0.
size_t quoted_length(std::string_view rest) {
  if (rest.empty() || rest[0] != '"') return 0;
  for (size_t at = 1; at < rest.size(); at += rest[at] == '\\' ? 2 : 1) {
    if (rest[at] == '"') return at + 1;
  }
  return 0;
}

std::string_view before_comment(std::string_view text) {
  std::string_view rest = text, first = take_word(rest);
  if (!rest.empty() && (first == "%" || first == "#" || first == "//")) return {};
  while (!rest.empty() && !starts_comment(rest)) take_word(rest);
  return rest.empty() ? text : trimmed(text.substr(0, text.size() - rest.size()));
}

}  // namespace

std::optional<std::string_view> label_part(std::string_view rest, Words words) {
  if (words == Words::kAll) return rest;
  if (words == Words::kBeforeComment) return before_comment(rest);
  if (words == Words::kFirst) {
    if (size_t length = quoted_length(rest)) return rest.substr(0, length);
    rest = before_comment(rest);
  }
  std::string_view first = take_word(rest);
  if (words == Words::kFirst || rest.find_first_not_of("-.0123456789") == rest.npos) return first;
  return std::nullopt;
}

std::string_view subdue_label(std::string_view rest) {
  if (size_t length = quoted_length(rest)) return rest.substr(1, length - 2);
  return trimmed(rest.substr(0, rest.find('%')));
}

bool may_hold_a_field(std::string_view label) {
  if (quoted_length(label) == label.size()) return false;
  std::string_view rest = label;
  take_word(rest);
  return label.find('\t') != label.npos || before_comment(label).size() < label.size() ||
         rest.find_first_of("0123456789") != rest.npos;
}

}  // namespace oofsg
