// Under a limit on size, a pattern can be closed only because its supergraphs are too large. A
// Descent finds the patterns at the limits by taking apart the closed patterns that reach or pass
// them. Every frequent pattern lies in a closed one of the same support, so its support is the
// highest among the closed patterns that contain it. Patterns lose one vertex at a time, and then
// one edge at a time, and equal parts are merged in each layer.
//
// The result has every frequent pattern with the most edges allowed. Among patterns with fewer
// edges but the most vertices allowed, it has each that no further edge extends with the same
// support, and some others. Only those others can get too low a support, and then the result also
// has a supergraph with a higher one.
#pragma once

#include <map>

#include "base/pacer.h"
#include "pattern/connected/keys.h"

namespace oofsg {

struct SizeLimits {
  u32 edges, vertices;

  bool reached_by(size_t own_edges, size_t own_vertices) const {
    return own_edges >= edges || own_vertices >= vertices;
  }
};

// Distinct parts of patterns, each with the highest support among the patterns that it came from.
struct PartLayer {
  Dictionary codes;
  std::vector<u64> supports;
  u64 steps = 0;  // as in `Descent::next_steps`

  // Returns whether the part is new.
  bool add(const Code& code, u64 support);
  std::vector<Keyed> keys(u32 first, u32 last, Form form) const;
};

class Descent {
 public:
  Descent(const Alphabet& alphabet, Form form, SizeLimits limits);

  // Adds those of the patterns that `mask` includes which reach a limit. Like `descend`, it throws
  // Overflow if all layers come to more than `most_bytes`.
  void add(const Patterns& patterns, Mask mask, size_t most_bytes);

  // The layers above the limits, if each that is missing between them gets filled.
  u32 layers_left() const;
  // The steps that the codes of the next layer's parts have in all. Its work follows that.
  u64 next_steps() const;
  // Takes the top layer apart.
  void descend(size_t most_bytes, const Pacer& pacer);

  // Once no layer is left: the patterns at the limits.
  u32 size() const { return arrived_.supports.size(); }
  std::vector<Keyed> keys(u32 first, u32 last) const { return arrived_.keys(first, last, form_); }

 private:
  // The vertices above the limit, and then the edges if there are no such vertices.
  using Height = std::pair<u32, u32>;

  void add(const Code& code, u32 vertices, u64 support, size_t most_bytes);

  const Alphabet& alphabet_;
  Form form_;
  SizeLimits limits_;
  std::map<Height, PartLayer> layers_;
  PartLayer arrived_;
  size_t bytes_ = 0;
};

}  // namespace oofsg
