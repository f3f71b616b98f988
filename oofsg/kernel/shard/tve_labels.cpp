#include "shard/tve_labels.h"

#include <algorithm>

namespace oofsg {
namespace {

constexpr std::string_view kEscaped = "\"\\\b\f\n\r\t", kEscapes = "\"\\bfnrt";
constexpr std::string_view kHex = "0123456789abcdef";
constexpr size_t kAbsent = std::string_view::npos;

bool is_control(char letter) { return static_cast<u8>(letter) < 0x20; }

void append_quoted(std::string& out, std::string_view label) {
  out += '"';
  for (char letter : label) {
    if (size_t which = kEscaped.find(letter); which != kAbsent) {
      out += {'\\', kEscapes[which]};
    } else if (is_control(letter)) {
      out += {'\\', 'u', '0', '0', kHex[letter >> 4], kHex[letter & 15]};
    } else {
      out += letter;
    }
  }
  out += '"';
}

// Inverts `append_quoted`, and fails on any text that it does not write.
bool unquote(std::string_view written, std::string& label) {
  if (written.size() < 2 || written.front() != '"' || written.back() != '"') return false;
  label.clear();
  for (std::string_view rest = written.substr(1, written.size() - 2); !rest.empty();) {
    size_t length = 1;
    if (rest[0] != '\\') {
      label += rest[0];
    } else if (rest.size() >= 2 && kEscapes.find(rest[1]) != kAbsent) {
      label += kEscaped[kEscapes.find(rest[1])];
      length = 2;
    } else if (rest.size() >= 6) {
      label += static_cast<char>(16 * kHex.find(rest[4]) + kHex.find(rest[5]));
      length = 6;
    } else {
      return false;
    }
    rest.remove_prefix(length);
  }
  std::string again;
  append_quoted(again, label);
  return again == written && label.find('\0') == kAbsent;
}

// Each level of quotes doubles the backslashes inside, so the recursion is shallow.
bool needs_quotes(std::string_view label) {
  if (label.empty() || label.front() == ' ' || label.back() == ' ') return true;
  if (std::any_of(label.begin(), label.end(), is_control)) return true;
  std::string inner;
  return unquote(label, inner) && needs_quotes(inner);
}

}  // namespace

void check_storable(std::string_view text, const char* what) {
  bool too_long = text.size() > kMaxLabel;
  if (!too_long && text.find('\0') == kAbsent) return;
  throw BadData(std::string("the ") + what + " " + excerpt(text) +
                (too_long ? " is longer than the limit of 64 KiB" : " holds a NUL character"));
}

void append_label(std::string& out, std::string_view label) {
  if (needs_quotes(label)) return append_quoted(out, label);
  out += label;
}

std::string_view read_label(std::string_view written, std::string& scratch) {
  return unquote(written, scratch) && needs_quotes(scratch) ? scratch : written;
}

std::string excerpt(std::string_view text) {
  size_t length = std::min<size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string out;
  append_quoted(out, text.substr(0, length));
  return length < text.size() ? out + "..." : out;
}

}  // namespace oofsg
