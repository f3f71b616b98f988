// Finds the patterns that are closed within a run's bounds and size limits, starting from those
// that are closed when no bounds apply. Each pattern of the first sort lies in one of the second
// with the same support, and is among the largest parts of it that keep the bounds. So a pattern
// that breaks a bound is taken apart in all the ways that could mend that fault, and so are its
// parts. Equal parts are merged, and keep the highest support.
//
// The result has some other parts too. Only those can get too low a support, and then the result
// also has a supergraph with a higher one.
#pragma once

#include "pattern/closed/descent.h"
#include "pattern/connected/bounds_check.h"

namespace oofsg {

// `Descent` says what the public methods mean. Here a layer is a number of edges.
class BoundedParts {
 public:
  BoundedParts(const Alphabet& alphabet, Form form, SizeLimits limits, Bounds bounds);

  void add(const Patterns& patterns, Mask mask, size_t most_bytes);
  u32 layers_left() const;
  u64 next_steps() const { return layers_.empty() ? 0 : layers_.rbegin()->second.steps; }
  void descend(size_t most_bytes, const Pacer& pacer);

  u32 size() const { return arrived_.supports.size(); }
  std::vector<Keyed> keys(u32 first, u32 last) const { return arrived_.keys(first, last, form_); }

 private:
  // The edges between two positions, or with kNone for the second all at the first.
  using Cut = std::pair<u32, u32>;

  bool is_within(const PatternGraph& graph);
  // After `is_within` has said no. Every part that mends the fault lacks one of these. If there are
  // none, any one edge may go.
  const std::vector<Cut>& cuts(const PatternGraph& graph);
  void add(const Code& code, const PatternGraph& graph, u64 support, size_t most_bytes);
  template <class IsCut>
  void add_components(const PatternGraph& whole, IsCut is_cut, u64 support, size_t most_bytes);

  const Alphabet& alphabet_;
  Form form_;
  SizeLimits limits_;
  Bounds bounds_;
  BoundsCheck check_;
  std::unique_ptr<Coder> coder_;
  std::map<u32, PartLayer> layers_;
  PartLayer arrived_;
  std::vector<Cut> cuts_;
  size_t bytes_ = 0;
};

// A mask of the patterns that keep the bounds.
std::string keep_bounds(const Patterns& patterns, Bounds bounds);

}  // namespace oofsg
