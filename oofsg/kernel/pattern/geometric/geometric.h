// The codes of geometric patterns, which are complete graphs whose edge labels name windows. The
// steps of a code are always 0-1, 0-2, 1-2, 0-3, 1-3, 2-3 and so on, so a point gets all its
// windows before the next. A code whose last point still lacks some is only on the way to a
// pattern. It occurs where that point is within the cutoff of all others, and has the windows so
// far.
//
// In a plan, a whole pattern may have a probe below it for each of its steps: see near_copies.h.
#pragma once

#include "pattern/kind.h"
#include "shard/points/windows.h"

namespace oofsg {

inline bool ends_a_point(Step step) { return step.from + 1 == step.to; }

// Codes here inherit no extensions, so the number of an entry's extensions holds this instead.
enum class Standing : u32 {
  kBest,        // a whole pattern that is no near-copy, or a code on the way to its supergraphs
  kNearCopy,    // it grows, as a larger pattern may be none; also any other code on the way
  kSupergraph,  // it does not grow, and only shows that its parts have a frequent supergraph
};

inline Standing standing_of(const Patterns::Entry& entry) {
  return static_cast<Standing>(entry.end_extension - entry.first_extension);
}

// Translates between an alphabet's types of edge and the windows.
class WindowTypes {
 public:
  WindowTypes(const Alphabet& alphabet, const Windows& windows);

  // kNone if the type's label names no window.
  u32 window(u32 type) const { return windows_[alphabet_.types[type].link / 2]; }
  // kNone if there is no such window, or if the pair is rare in it.
  u32 type(u32 source, u32 window, u32 target) const {
    return window < labels_.size() ? alphabet_.find(source, true, labels_[window], target) : kNone;
  }

 private:
  const Alphabet& alphabet_;
  std::vector<u32> windows_, labels_;  // per edge label, and per window
};

class GeometricGrammar : public Grammar {
 public:
  GeometricGrammar(Windows its_windows, bool wants_supergraphs)
      : windows(std::move(its_windows)), wants_supergraphs_(wants_supergraphs) {}

  Step first_step(u32 type, const Alphabet&) const override { return {0, 1, type}; }
  // It is 0 for a wildcard and for a probe, so that nothing can lie below them.
  u32 vertices_after(const Step* previous, u32 before, Step step,
                     const Alphabet& alphabet) const override;
  void build(const Code& code, const Alphabet& alphabet, PatternGraph& graph) const override;
  std::unique_ptr<Coder> coder(const Alphabet& alphabet, Form) const override;
  std::unique_ptr<Growth> growth(const Alphabet& alphabet, Rules rules) const override;

  const Windows windows;

 private:
  bool wants_supergraphs_;  // see near_copies.h
};

// The alphabet must be that of a geometric run.
const Windows& windows_of(const Alphabet& alphabet);

}  // namespace oofsg
