// The list of the kinds of pattern. Each is a file here that puts together its parts from the
// layers below: a grammar, a layout of tiles, a join and a search.
#pragma once

#include "pattern/kind.h"

namespace oofsg {

enum class KindName {
  kConnected,
  kLinear,
  kOrderedTrees,
  kUnorderedTrees,
  kOrderedWholeSubtrees,
  kUnorderedWholeSubtrees,
  kInduced,
  kCliques,
  kInducedCliques
};

const Kind& kind_named(KindName name);

}  // namespace oofsg
