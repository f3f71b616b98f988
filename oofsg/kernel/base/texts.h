// `Texts` keeps many short strings, such as labels, one after another in a single buffer of less
// than 4 GB. Adding a string may move the buffer, so a view of a string is valid only until the
// next one is added.
#pragma once

#include "base/bytes.h"

namespace oofsg {

struct Texts {
  std::string letters;
  std::vector<u32> starts{0};  // text i is letters[starts[i], starts[i + 1])

  size_t size() const { return starts.size() - 1; }

  std::string_view operator[](size_t index) const {
    return {letters.data() + starts[index], starts[index + 1] - starts[index]};
  }

  void push_back(std::string_view text) {
    require(letters.size() + text.size() < kNone, "more than 4 GB of text in one shard");
    letters.append(text);
    starts.push_back(letters.size());
  }

  void truncate(size_t count) {
    starts.resize(count + 1);
    letters.resize(starts.back());
  }
};

// Numbers distinct texts in the order in which they first appear.
class Dictionary {
 public:
  const Texts& texts() const { return texts_; }

  u32 find(std::string_view text) const { return slots_[slot_of(text)]; }

  u32 add(std::string_view text) {
    size_t slot = slot_of(text);
    if (slots_[slot] != kNone) return slots_[slot];
    u32 number = slots_[slot] = texts_.size();
    texts_.push_back(text);
    if (2 * texts_.size() > slots_.size()) grow();
    return number;
  }

 private:
  size_t slot_of(std::string_view text) const {
    size_t mask = slots_.size() - 1, slot = hash_text(text) & mask;
    while (slots_[slot] != kNone && texts_[slots_[slot]] != text) slot = (slot + 1) & mask;
    return slot;
  }

  void grow() {
    slots_.assign(2 * slots_.size(), kNone);
    for (u32 number = 0; number < texts_.size(); ++number) slots_[slot_of(texts_[number])] = number;
  }

  Texts texts_;
  std::vector<u32> slots_ = std::vector<u32>(64, kNone);
};

}  // namespace oofsg
