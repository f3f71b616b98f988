// An ImageTable has a set of vertices for each position of a pattern, such as the vertices to which
// that position may still map. It covers one range of a network's vertices. Nothing is known of the
// vertices outside that range, so `may_have` says yes to those.
//
// A set has a bit for each vertex, and a second level of bits tells which words may be nonzero. So
// its memory grows with the range, but the time of an operation grows mainly with the set.
//
// Stored form: for each position its size and the gaps between its vertices, seven bits to a byte.
#pragma once

#include <algorithm>

#include "base/bytes.h"

namespace oofsg {

struct VertexRange {
  u32 first, last;
};

class ImageTable {
 public:
  explicit ImageTable(VertexRange range)
      : first_(range.first),
        count_(range.last - range.first),
        groups_(count_ / 4096 + 1),
        words_(64 * groups_) {}
  ImageTable(const ImageTable&) = delete;

  // Further positions start empty.
  void resize(u32 positions) {
    for (u32 position = positions; position < sizes.size(); ++position) {
      for_each_word(position,
                    [&](size_t word) { return bits_[position * words_ + word] = 0, true; });
      std::fill_n(&used_[position * groups_], groups_, 0);
    }
    if (positions * words_ > bits_.size()) {
      bits_.reserve(positions * words_);  // and no more, as these are large
      bits_.resize(positions * words_);
      used_.resize(positions * groups_);
    }
    sizes.resize(positions);
  }

  // From a table of the same range.
  void operator=(const ImageTable& other) {
    resize(0);
    resize(other.sizes.size());
    sizes = other.sizes;
    std::copy_n(other.used_.begin(), sizes.size() * groups_, used_.begin());
    for (u32 position = 0; position < sizes.size(); ++position) {
      size_t start = position * words_;
      for_each_word(position, [&](size_t word) {
        return bits_[start + word] = other.bits_[start + word], true;
      });
    }
  }

  bool has(u32 position, u32 vertex) const {
    return bits_[index(position, vertex)] >> (vertex - first_) % 64 & 1;
  }
  // Of the 64 vertices from `lowest` on, those that one word of a set speaks of, and that word.
  u64 covered_from(u32 lowest) const {
    if (!covers(lowest) || (lowest - first_) % 64) return 0;
    return ~u64{0} >> (64 - std::min<u32>(64, count_ - (lowest - first_)));
  }
  u64 word_from(u32 position, u32 lowest) const {
    return covered_from(lowest) ? bits_[index(position, lowest)] : 0;
  }
  bool covers(u32 vertex) const { return vertex - first_ < count_; }
  bool may_have(u32 position, u32 vertex) const { return !covers(vertex) || has(position, vertex); }

  void add(u32 position, u32 vertex) {
    sizes[position] += !has(position, vertex);
    bits_[index(position, vertex)] |= u64{1} << (vertex - first_) % 64;
    used_[index(position, vertex) / 64] |= u64{1} << index(position, vertex) % 64;
  }
  // One that it has.
  void remove(u32 position, u32 vertex) {
    --sizes[position];
    bits_[index(position, vertex)] ^= u64{1} << (vertex - first_) % 64;
  }

  void intersect(u32 position, u32 other) {
    sizes[position] = 0;
    for_each_word(position, [&](size_t word) {
      u64& own = bits_[position * words_ + word];
      sizes[position] += __builtin_popcountll(own &= bits_[other * words_ + word]);
      return true;
    });
  }

  // In rising order, while `take` returns true. It may remove the vertex that it is given.
  template <class Take>
  bool for_each(u32 position, Take take) const {
    const u64* words = &bits_[size_t{position} * words_];
    return for_each_word(position, [&](u32 word) {
      for (u64 rest = words[word]; rest; rest &= rest - 1) {
        if (!take(first_ + 64 * word + __builtin_ctzll(rest))) return false;
      }
      return true;
    });
  }

  void save(u32 position, std::string& out) const {
    auto write = [&](u32 number) {
      for (; number >= 128; number >>= 7) out.push_back(number | 128);
      out.push_back(number);
    };
    write(sizes[position]);
    u32 next = first_;
    for_each(position, [&](u32 vertex) { return write(vertex - next), next = vertex + 1, true; });
  }

  void load(std::string_view data, u32 positions) {
    size_t at = 0;
    auto read = [&] {
      u32 number = 0;
      for (u32 shift = 0;; shift += 7) {
        require(at < data.size() && shift < 32, "stored images end too early");
        number |= u32(data[at] & 127) << shift;
        if (!(data[at++] & 128)) return number;
      }
    };
    resize(0);
    resize(positions);
    for (u32 position = 0; position < positions; ++position) {
      for (u32 left = read(), next = first_; left > 0; --left, ++next) {
        require(covers(next += read()), "a stored image lies outside its range");
        add(position, next);
      }
    }
  }

  std::vector<u32> sizes;  // per position

 private:
  template <class Take>
  bool for_each_word(u32 position, Take take) const {
    for (size_t group = 0; group < groups_; ++group) {
      for (u64 rest = used_[position * groups_ + group]; rest; rest &= rest - 1) {
        if (!take(64 * group + __builtin_ctzll(rest))) return false;
      }
    }
    return true;
  }

  size_t index(u32 position, u32 vertex) const {
    return position * words_ + (vertex - first_) / 64;
  }

  u32 first_, count_;
  size_t groups_, words_;  // for one position
  std::vector<u64> bits_, used_;
};

}  // namespace oofsg
