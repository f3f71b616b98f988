// A code builds a pattern one edge at a time. Patterns are equal when their canonical codes are.
#pragma once

#include "alphabet.h"

namespace oofsg {

constexpr u32 kMaxEdges = 2000;  // in one pattern; joins and the canonical test recurse this deep
constexpr u32 kAnyType = kNone;

// In a connected code, `from` and `to` are positions, and a step to the first unused position adds
// a vertex. In a linear code they are slots among the vertices so far: 2i + 1 is vertex i, and 2i
// is a new vertex just before it.
struct Step {
  u16 from, to;
  u32 type;

  Step() = default;
  Step(u32 source, u32 target, u32 step_type) : from(source), to(target), type(step_type) {}
  u64 bits() const { return u64{from} << 48 | u64{to} << 32 | type; }
  bool operator==(Step other) const { return bits() == other.bits(); }
};

using Code = std::vector<Step>;

// Where a step of a linear code leaves its ends.
struct LinearStep {
  bool new_left, new_right;
  u32 left, right;  // positions after the step

  LinearStep(Step step, const Alphabet& alphabet) {
    bool joins = alphabet.types[step.type].joins;
    new_left = step.from % 2 == 0;
    new_right = joins && step.to % 2 == 0;
    left = step.from / 2;
    right = joins ? step.to / 2 + new_left : left;
  }
};

// A pattern as a plain graph. Its edges run between positions, in a linear pattern too.
struct Figure {
  std::vector<u32> labels;
  std::vector<Step> edges;

  void draw(const Code& code, const Alphabet& alphabet);
  void drop_lone_vertices();
};

// Sorts the edges, and spells them as a linear code.
Code linear_code(Figure figure);

}  // namespace oofsg
