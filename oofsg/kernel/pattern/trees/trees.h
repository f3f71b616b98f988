// Rooted trees. A code lists the vertices in pre-order, so a pattern grows only on its rightmost
// path (Asai et al.'s FREQT; Zaki's TreeMiner). A step's `from` and `to` are the depths of its
// ends, and step i adds position i + 1.
//
// An ordered tree has one code. An unordered one takes its largest, in which no subtree is larger
// than that of the sibling before it (Nijssen and Kok's uFreqt).
//
// Whether edges stand for paths is not the kind's to say, but the alphabet's direction.
#pragma once

#include "pattern/kind.h"

namespace oofsg {

const Grammar& tree_grammar(bool ordered);

inline bool is_ordered(const Alphabet& alphabet) {
  return &alphabet.spelling == &tree_grammar(true);
}
inline bool is_embedded(const Alphabet& alphabet) {
  return alphabet.direction == Direction::kDownPaths;
}

// Whether a pattern without an inner vertex, whose children take its place, is a part of it.
inline bool may_skip_vertices(const Alphabet& alphabet) {
  return is_embedded(alphabet) && alphabet.longest_path == kNone;
}

// What a code leaves implicit, by position.
struct TreeOutline {
  std::vector<u32> parents;   // kNone for the root
  std::vector<u32> previous;  // the sibling before it, or kNone
  std::vector<u32> ends;      // one past its last descendant
  std::vector<u32> path;      // the rightmost one, from the root

  void read(const Code& code, const Alphabet& alphabet);
  // Whether a position's subtree is the same as that of the sibling before it.
  bool repeats(const Code& code, u32 position) const;
};

}  // namespace oofsg
