// Helpers for taking patterns apart. They make the part of a pattern that lacks one edge or one
// vertex, and they turn a code into bytes and back, so that a Dictionary can merge equal parts.
#pragma once

#include "pattern/code.h"

namespace oofsg {

inline std::string_view code_as_text(const Code& code) {
  return {reinterpret_cast<const char*>(code.data()), code.size() * sizeof(Step)};
}

inline void code_from_text(std::string_view text, Code& code) {
  code.resize(text.size() / sizeof(Step));
  std::memcpy(code.data(), text.data(), text.size());
}

// A vertex that is left without edges goes too. The part need not be connected.
inline void without_edge(const PatternGraph& whole, u32 gone, PatternGraph& part) {
  part = whole;
  part.edges.erase(part.edges.begin() + gone);
  part.drop_lone_vertices();
}

inline void without_vertex(const PatternGraph& whole, u32 gone, PatternGraph& part) {
  part.labels = whole.labels;
  part.edges.clear();
  for (Step edge : whole.edges) {
    if (edge.from != gone && edge.to != gone) part.edges.push_back(edge);
  }
  part.drop_lone_vertices();
}

}  // namespace oofsg
