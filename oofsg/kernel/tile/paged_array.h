// A PagedArray reads an array that lies in a file through a cache of fixed size, so that a network
// can be larger than memory. The cache is direct-mapped: each page has only one slot that it can
// stay in. Reading changes the cache, so two threads must not use one PagedArray at once.
#pragma once

#include <algorithm>
#include <memory>

#include "base/bytes.h"

namespace oofsg {

// Throws std::system_error if the file does not have these bytes.
void read_at(int file, u64 offset, void* out, size_t bytes);

template <class Item>
class PagedArray {
 public:
  PagedArray(int file, u64 size, size_t cache_bytes)
      : file_(file),
        size_(size),
        pages_(
            std::clamp<u64>(cache_bytes / (kPageBytes + sizeof(u32)), 1, 2 * size / kPerPage + 1),
            kNone),
        items_(new Item[pages_.size() * kPerPage]) {
    require(size / kPerPage < kNone, "a network has too many edges");
  }

  Item operator[](u64 index) {
    u32 page = index / kPerPage, slot = slot_of(page);
    if (pages_[slot] != page) fetch(page);
    return items_[size_t{slot} * kPerPage + index % kPerPage];
  }

 private:
  // A search wants a few arcs here and there, and comes back to them for each candidate. With small
  // pages, many vertices stay. A scan is seen by its next page being near, and reads ahead.
  static constexpr u64 kPageBytes = 128, kPerPage = kPageBytes / sizeof(Item), kAhead = 16;

  u32 slot_of(u32 page) const { return u64{u32(page * 0x9E3779B1u)} * pages_.size() >> 32; }

  [[gnu::noinline]] void fetch(u32 page) {
    u64 first = u64{page} * kPerPage;
    if (page - ahead_first_ >= ahead_count_) {
      u64 pages = page - ahead_first_ < ahead_count_ + kAhead / 2 ? kAhead : 1;
      ahead_count_ = 0;
      read_at(file_, first * sizeof(Item), ahead_,
              std::min(pages * kPerPage, size_ - first) * sizeof(Item));
      ahead_first_ = page;
      ahead_count_ = pages;
    }
    u32 slot = slot_of(page);
    std::copy_n(ahead_ + (page - ahead_first_) * kPerPage, std::min(kPerPage, size_ - first),
                &items_[size_t{slot} * kPerPage]);
    pages_[slot] = page;
  }

  int file_;
  u64 size_;
  std::vector<u32> pages_;  // per slot
  std::unique_ptr<Item[]> items_;
  Item ahead_[kAhead * kPerPage];
  u32 ahead_first_ = 0, ahead_count_ = 0;  // pages
};

}  // namespace oofsg
