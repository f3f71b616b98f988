// What the steps of assembling a large graph hand one another: numbered sections of records.
// `oofsg/readers/core/assembly.py` describes the steps.
//
// Stored form: the offset of each section and of the end (u64), then the sections.
#pragma once

#include <utility>

#include "base/texts.h"

namespace oofsg {

using Sections = std::vector<std::string>;
using SectionViews = std::vector<std::string_view>;

inline std::string with_offsets(Sections sections) {
  Writer out;
  u64 offset = sizeof(u64) * (sections.size() + 1);
  for (const std::string& section : sections) {
    out.value(offset);
    offset += section.size();
  }
  out.value(offset);
  out.data.reserve(offset);
  for (std::string& section : sections) out.data += std::exchange(section, {});
  return std::move(out.data);
}

// Seven bits a byte, the lowest first.
inline void put_number(std::string& out, u64 number) {
  for (; number >= 0x80; number >>= 7) out.push_back(static_cast<char>(number | 0x80));
  out.push_back(static_cast<char>(number));
}

inline void put_text(std::string& out, std::string_view text) {
  put_number(out, text.size());
  out.append(text);
}

// Spells out each label where a section first uses it, and refers to it by number from then on.
class LabelWriter {
 public:
  explicit LabelWriter(const Texts& labels) : labels_(labels), numbers_(labels.size(), kNone) {}

  void put(std::string& out, u32 label) {
    if (numbers_[label] != kNone) return put_number(out, numbers_[label]);
    put_number(out, numbers_[label] = used_.size());
    put_text(out, labels_[label]);
    used_.push_back(label);
  }

  void end_section() {
    for (u32 label : used_) numbers_[label] = kNone;
    used_.clear();
  }

 private:
  const Texts& labels_;
  std::vector<u32> numbers_, used_;
};

class SectionReader {
 public:
  explicit SectionReader(std::string_view section) : in_(section) {}

  bool done() const { return in_.done(); }
  std::string_view text() { return in_.take(number()); }

  u64 number() {
    u64 value = 0;
    for (u32 shift = 0;; shift += 7) {
      u8 byte = in_.value<u8>();
      value |= u64{byte & 0x7Fu} << (shift & 63);
      if (byte < 0x80) return value;
    }
  }

  u32 below(u64 limit) {
    u64 value = number();
    require(value < limit, "a temporary file holds a number that is out of range");
    return value;
  }

  // What a LabelWriter put, as its number among `labels`.
  u32 label(Dictionary& labels) {
    u32 known = below(labels_.size() + 1);
    if (known == labels_.size()) labels_.push_back(labels.add(text()));
    return labels_[known];
  }

 private:
  Reader in_;
  std::vector<u32> labels_;
};

}  // namespace oofsg
