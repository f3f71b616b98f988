#include "pattern/connected/pieces.h"

#include <map>

namespace oofsg {

std::vector<Keyed> sturdy_pieces(const Patterns& patterns, Mask mask, u32 connectivity, Form form) {
  patterns.check_range(0, patterns.size(), mask);
  const Alphabet& alphabet = patterns.alphabet;
  auto coder = kind_of(alphabet).coder(alphabet, form);
  std::vector<Keyed> found;
  Cuts cuts;
  Code code;
  PatternGraph whole;
  for (u32 index = 0; index < patterns.size(); ++index) {
    if (!included(mask, index)) continue;
    patterns.spell(index, code);
    alphabet.spelling.build(code, alphabet, whole);
    std::vector<std::pair<u32, u32>> pairs;
    for (Step edge : whole.edges) pairs.emplace_back(edge.from, edge.to);
    std::vector<u32> piece_of = cuts.sturdy_pieces(whole.labels.size(), pairs, connectivity);
    std::map<u32, std::vector<Step>> edges;
    for (Step edge : whole.edges) {
      if (piece_of[edge.from] == piece_of[edge.to]) edges[piece_of[edge.from]].push_back(edge);
    }
    for (auto& own : edges) {
      PatternGraph piece{whole.labels, std::move(own.second)};
      piece.drop_lone_vertices();
      found.emplace_back(key_of(coder->code_of(piece), form), patterns.entries[index].support);
    }
  }
  return found;
}

}  // namespace oofsg
