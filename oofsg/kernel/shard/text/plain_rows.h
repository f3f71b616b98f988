// The fast path for delimited text that holds one graph. It takes the lines whose meaning is beyond
// doubt, and leaves any other to Python, which also words the errors.
#pragma once

#include "shard/assembly/fragments.h"

namespace oofsg {

// Columns count from 0, and -1 is none.
struct RowLayout {
  char delimiter = ' ';  // a space stands for any run of blanks
  int width = 2;
  int source = 0, target = 1;  // with no target, a row is a vertex
  int label = -1, source_label = -1, target_label = -1;
  bool verbatim = false;  // quotes and comment signs are letters like any other
  std::string heading;    // of the source column; a row that has it there is left to Python
};

// Reads whole lines from `offset`, which is at `line`. Returns where it stopped, and that line.
std::pair<size_t, u64> read_plain_rows(Fragments& fragments, const RowLayout& layout,
                                       std::string_view text, size_t offset, u64 line);

}  // namespace oofsg
