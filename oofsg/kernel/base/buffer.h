// A Buffer is scratch space that inner loops reuse, to spare them an allocation. It only grows, and
// its items are never initialised. Growing discards the contents, so both the items and any pointer
// to them are valid only until `at_least` asks for more than the capacity.
#pragma once

#include <memory>

#include "base/bytes.h"

namespace oofsg {

template <class T>
class Buffer {
 public:
  T* at_least(size_t count) {
    if (count > capacity_) {
      capacity_ = count + count / 4;
      items_.reset(new T[capacity_]);
    }
    return items_.get();
  }
  T* data() const { return items_.get(); }

 private:
  std::unique_ptr<T[]> items_;
  size_t capacity_ = 0;
};

}  // namespace oofsg
