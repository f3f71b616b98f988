// The kernel and Python exchange data as flat blocks of bytes, which a Writer makes and a Reader
// takes apart. Blocks are little-endian and hold no padding. A block may come from a damaged store,
// so a Reader throws BadData where it would pass the end of its block.
#pragma once

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "blocks are little-endian");

namespace oofsg {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using std::size_t;

constexpr u32 kNone = 0xFFFFFFFF;

// A block or an argument breaks its format.
struct BadData : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw BadData(otherwise);
}

inline u64 mix(u64 value) {
  value = (value ^ (value >> 32)) * 0x9E3779B97F4A7C15;
  return value ^ (value >> 29);
}

// Unlike std::hash it is the same on every machine, which workers of one cluster rely on.
inline u64 hash_text(std::string_view text) {
  u64 hash = text.size();
  for (char letter : text) hash = (hash ^ static_cast<u8>(letter)) * 0x100000001B3;
  return mix(hash);
}

class Writer {
 public:
  template <class T>
  void value(T item) {
    static_assert(std::has_unique_object_representations_v<T>, "padding would be written");
    data.append(reinterpret_cast<const char*>(&item), sizeof item);
  }

  template <class T>
  void array(const std::vector<T>& items) {
    static_assert(std::has_unique_object_representations_v<T>, "padding would be written");
    value<u64>(items.size());
    if (items.empty()) return;
    data.append(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T));
  }

  void text(std::string_view letters) {
    value<u64>(letters.size());
    data.append(letters);
  }

  std::string data;
};

class Reader {
 public:
  explicit Reader(std::string_view data) : rest_(data) {}

  bool done() const { return rest_.empty(); }

  std::string_view take(u64 count, size_t width = 1) {
    require(count <= rest_.size() / width, "a block ends too early");
    std::string_view taken = rest_.substr(0, count * width);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  template <class T>
  T value() {
    T item;
    std::memcpy(&item, take(sizeof item).data(), sizeof item);
    return item;
  }

  template <class T>
  std::vector<T> array() {
    std::string_view raw = take(value<u64>(), sizeof(T));
    std::vector<T> items(raw.size() / sizeof(T));
    if (!raw.empty()) std::memcpy(items.data(), raw.data(), raw.size());
    return items;
  }

  std::string_view text() { return take(value<u64>()); }

 private:
  std::string_view rest_;
};

}  // namespace oofsg
