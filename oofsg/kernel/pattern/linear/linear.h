// Linear patterns, after Tabei et al., "LGM: Mining Frequent Subgraphs from Linear Graphs". Their
// vertices keep their order, and they need not be connected. A code lists the edges in sorted
// order, so each pattern has one code and there is no canonical test.
//
// A step's `from` and `to` are slots among the vertices so far: 2i + 1 is vertex i, and 2i is a new
// vertex just before it.
#pragma once

#include "pattern/kind.h"

namespace oofsg {

const Grammar& linear_grammar();

// Where a step leaves its ends.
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

}  // namespace oofsg
