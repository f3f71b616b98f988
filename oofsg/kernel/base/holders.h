// The holders of a pattern are the graphs that contain it. `Holders` presents those of many
// patterns as lists of graph numbers, for computing scores and p-values. It checks the caller's two
// flat arrays once and does not copy them, so the arrays must outlive it.
#pragma once

#include "base/bytes.h"

namespace oofsg {

// An array that the caller holds.
template <class T>
struct ArrayView {
  const T* data;
  size_t size;

  const T* begin() const { return data; }
  const T* end() const { return data + size; }
  const T& operator[](size_t at) const { return data[at]; }
};

class Holders {
 public:
  // `starts` has each pattern's place in `graphs`, and one past the last. Graphs are numbered from
  // 0 up to `population`.
  Holders(ArrayView<u32> starts, ArrayView<u32> graphs, size_t population)
      : starts_(starts), graphs_(graphs) {
    require(starts.size && starts[starts.size - 1] <= graphs.size, "a list lies outside its array");
    for (size_t at = 1; at < starts.size; ++at) {
      require(starts[at - 1] <= starts[at], "a list runs backwards");
    }
    bool known = true;
    for (u32 graph : graphs) known &= graph < population;
    require(known, "a list names a graph that does not exist");
  }

  size_t size() const { return starts_.size - 1; }
  ArrayView<u32> operator[](size_t pattern) const {
    return {graphs_.data + starts_[pattern], size_t{starts_[pattern + 1] - starts_[pattern]}};
  }

 private:
  ArrayView<u32> starts_, graphs_;
};

}  // namespace oofsg
