// The ways to write a pattern on one line. Each is given the text that stands for each label.
#pragma once

#include "pattern/table/cells.h"
#include "pattern/table/shapes.h"

namespace oofsg {

enum class Syntax : u8 {
  kCode,      // (0,1,A,x,B)(1,2,B,y,C), or (A) for a lone vertex
  kLabels,    // [A,B,C]
  kEdges,     // [[0,1,x],[1,2,y]]
  kBrackets,  // (Ax (By (C))), for vertices in pre-order and edges in the order of their lower ends
  kSmarts,    // AxByC, with branches and ring closures
  kSmartsOfRings,  // the same, where a bond that lies on no cycle may match none that does
};

// `vertices` and `edges` have a cell for each of the shapes' names.
Cells write_shapes(const Shapes& shapes, Syntax syntax, const Cells& vertices, const Cells& edges);

}  // namespace oofsg
