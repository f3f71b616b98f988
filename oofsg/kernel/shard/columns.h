// Writes and reads the columns of which stored shards and blocks consist. There are three sorts. A
// column of numbers is a width in bytes (u8: 1, 2 or 4), a count (u64) and the values. A column of
// starting offsets is stored as a column of numbers: the differences between them. A column of
// texts is a column of their lengths, then a count (u64) and that many bytes of UTF-8.
#pragma once

#include <algorithm>

#include "base/texts.h"

namespace oofsg {

template <class Narrow>
void write_as(Writer& out, const std::vector<u32>& column) {
  out.value<u8>(sizeof(Narrow));
  out.array(std::vector<Narrow>(column.begin(), column.end()));
}

inline void write_numbers(Writer& out, const std::vector<u32>& column) {
  u32 bits = 0;
  for (u32 value : column) bits |= value;
  if (bits <= 0xFF) return write_as<u8>(out, column);
  if (bits <= 0xFFFF) return write_as<u16>(out, column);
  write_as<u32>(out, column);
}

inline void write_starts(Writer& out, const std::vector<u32>& starts) {
  std::vector<u32> lengths(starts.size() - 1);
  for (size_t i = 0; i < lengths.size(); ++i) lengths[i] = starts[i + 1] - starts[i];
  write_numbers(out, lengths);
}

template <class Narrow>
std::vector<u32> read_as(Reader& in) {
  std::vector<Narrow> column = in.array<Narrow>();
  return {column.begin(), column.end()};
}

inline std::vector<u32> read_numbers(Reader& in) {
  u8 width = in.value<u8>();
  if (width == 1) return read_as<u8>(in);
  if (width == 2) return read_as<u16>(in);
  require(width == 4, "a column has an unknown width");
  return in.array<u32>();
}

inline std::vector<u32> read_starts(Reader& in) {
  std::vector<u32> starts{0};
  u64 total = 0;
  for (u32 length : read_numbers(in)) starts.push_back(total += length);
  require(total < kNone, "a column is too long");
  return starts;
}

inline bool all_below(const u32* values, size_t count, size_t limit) {
  u32 largest = 0;
  for (size_t i = 0; i < count; ++i) largest = std::max(largest, values[i]);
  return count == 0 || largest < limit;
}

inline bool all_below(const std::vector<u32>& values, size_t limit) {
  return all_below(values.data(), values.size(), limit);
}

inline void write_texts(Writer& out, const Texts& texts) {
  write_starts(out, texts.starts);
  out.text(texts.letters);
}

inline Texts read_texts(Reader& in) {
  Texts texts;
  texts.starts = read_starts(in);
  texts.letters = in.text();
  require(texts.letters.size() == texts.starts.back(), "texts disagree with their lengths");
  return texts;
}

}  // namespace oofsg
