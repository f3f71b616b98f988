#include "code.h"

#include <algorithm>

namespace oofsg {

void Figure::draw(const Code& code, const Alphabet& alphabet) {
  labels.clear();
  edges.clear();
  auto insert = [&](u32 position, u32 label) {
    labels.insert(labels.begin() + position, label);
    for (Step& edge : edges) {
      edge.from += edge.from >= position;
      edge.to += edge.to >= position;
    }
  };
  for (Step step : code) {
    const Type& type = alphabet.types[step.type];
    if (alphabet.linear()) {
      LinearStep ends(step, alphabet);
      if (ends.new_left) insert(ends.left, type.source);
      if (ends.new_right) insert(ends.right, type.target);
      step = {ends.left, ends.right, step.type};
    } else {
      if (labels.empty()) labels.push_back(type.source);
      if (step.to == labels.size()) labels.push_back(type.target);
    }
    if (!alphabet.is_vertex(step.type)) edges.push_back(step);
  }
}

void Figure::drop_lone_vertices() {
  std::vector<u32> position(labels.size(), kNone);
  for (Step edge : edges) position[edge.from] = position[edge.to] = 0;
  u32 kept = 0;
  for (size_t vertex = 0; vertex < labels.size(); ++vertex) {
    if (position[vertex] != kNone) labels[position[vertex] = kept++] = labels[vertex];
  }
  labels.resize(kept);
  for (Step& edge : edges) edge = {position[edge.from], position[edge.to], edge.type};
}

Code linear_code(Figure figure) {
  std::sort(figure.edges.begin(), figure.edges.end(),
            [](Step a, Step b) { return a.bits() < b.bits(); });
  std::vector<u8> present(figure.labels.size());
  auto slot = [&](u32 vertex) -> u32 {
    return 2 * std::count(present.begin(), present.begin() + vertex, 1) + present[vertex];
  };
  Code code;
  for (Step edge : figure.edges) {
    code.emplace_back(slot(edge.from), slot(edge.to), edge.type);
    present[edge.from] = present[edge.to] = 1;
  }
  return code;
}

}  // namespace oofsg
