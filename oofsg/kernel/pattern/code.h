// A code describes a pattern as a list of steps, each of which adds one edge. A pattern may have
// many codes, of which one is canonical, and two patterns are equal exactly if their canonical
// codes are. Every prefix of a canonical code is canonical too. So mining reaches each pattern once
// by extending only canonical codes.
#pragma once

#include "pattern/alphabet.h"

namespace oofsg {

// The most edges in one pattern. Joins and the canonical test recurse this deep, which a thread's
// stack must hold.
constexpr u32 kMaxEdges = 2000;
constexpr u32 kAnyType = kNone;

// The kind of pattern says what `from` and `to` mean. For connected patterns they are positions,
// and a step to the first unused position adds a vertex.
struct Step {
  u16 from, to;
  u32 type;

  Step() = default;
  Step(u32 source, u32 target, u32 step_type) : from(source), to(target), type(step_type) {}
  u64 bits() const { return u64{from} << 48 | u64{to} << 32 | type; }
  bool operator==(Step other) const { return bits() == other.bits(); }
};

using Code = std::vector<Step>;

// A pattern as a plain graph. Its edges run between positions, whatever its kind.
struct PatternGraph {
  std::vector<u32> labels;
  std::vector<Step> edges;

  void drop_lone_vertices();
};

// What the steps of a code mean: the part of a kind of pattern that stored codes depend on.
class Spelling {
 public:
  virtual ~Spelling() = default;
  // The code of the single edge of this type.
  virtual Step first_step(u32 type, const Alphabet& alphabet) const = 0;
  // The vertices of a code that ends with `step`, and that had `before` up to `previous`, which is
  // null for a first step. Throws BadData if the step does not fit there.
  virtual u32 vertices_after(const Step* previous, u32 before, Step step,
                             const Alphabet& alphabet) const = 0;
  virtual void build(const Code& code, const Alphabet& alphabet, PatternGraph& graph) const = 0;
};

}  // namespace oofsg
