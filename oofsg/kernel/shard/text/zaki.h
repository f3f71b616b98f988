// Zaki's text for trees: `[class] id id length encoding` on each line. The encoding lists the
// labels in pre-order, with -1 for each step up. The last steps up may be left out.
#pragma once

#include "shard/shard.h"

namespace oofsg {

struct ZakiTrees {
  std::string shard;
  size_t graphs = 0;
  std::vector<std::pair<size_t, std::string>> faults;  // a line, counted from 0, and the cause
};

// `lines` are whole. Those that are empty, or start with #, hold no tree.
ZakiTrees parse_zaki(std::string_view lines, bool with_class);

// The lines that hold a tree, broken or not.
size_t count_zaki(std::string_view lines);

}  // namespace oofsg
