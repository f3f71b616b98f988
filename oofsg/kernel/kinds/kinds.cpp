#include "kinds/kinds.h"

#include <iterator>

#include "kinds/cliques.h"
#include "kinds/induced.h"
#include "kinds/linear.h"
#include "kinds/trees.h"

namespace oofsg {

const Kind& kind_named(KindName name) {
  static const ConnectedKind connected;
  static const LinearKind linear;
  static const TreeKind ordered_trees(true), unordered_trees(false);
  static const WholeSubtreeKind ordered_whole(true), unordered_whole(false);
  static const InducedKind<ConnectedKind> induced;
  static const CliqueKind cliques;
  static const InducedKind<CliqueKind> induced_cliques;
  const Kind* kinds[] = {&connected,       &linear,        &ordered_trees,
                         &unordered_trees, &ordered_whole, &unordered_whole,
                         &induced,         &cliques,       &induced_cliques};
  require(size_t(name) < std::size(kinds), "no such kind of pattern");
  return *kinds[size_t(name)];
}

}  // namespace oofsg
