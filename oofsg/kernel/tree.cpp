#include "tree.h"

namespace oofsg {
namespace {

u32 vertices_after(Step step, u32 before, const Alphabet& alphabet) {
  before += before == 0;
  require(step.from < before && step.to <= before, "a step uses a position that does not exist");
  if (step.type == kAnyType) return 0;
  require(alphabet.types[step.type].joins == (step.from != step.to), "a loop joins two vertices");
  return before + (step.to == before);
}

u32 linear_vertices_after(Step step, u32 before, u32 least_slot, const Alphabet& alphabet) {
  if (step.type == kAnyType) return 0;
  bool fits = alphabet.types[step.type].joins ? step.from < step.to || step.from % 2 == 0
                                              : step.from == step.to;
  require(fits && least_slot <= step.from && step.from <= step.to && step.to <= 2 * before,
          "a step uses a slot that does not exist");
  LinearStep ends(step, alphabet);
  return before + ends.new_left + ends.new_right;
}

}  // namespace

u32 Tree::append(const Code& code) {
  size_t shared = 0, most = std::min(code.size(), path_.size());
  while (shared < most && nodes[path_[shared]].step == code[shared]) ++shared;
  path_.resize(shared);
  while (path_.size() < code.size()) {
    nodes.push_back({code[path_.size()], static_cast<u32>(path_.size() + 1)});
    path_.push_back(size() - 1);
  }
  return path_.back();
}

void Tree::link(const Alphabet& alphabet) {
  up.resize(size());
  end.assign(size(), size());
  vertices.resize(size());
  path_.clear();
  for (u32 node = 0; node < size(); ++node) {
    auto [step, depth] = nodes[node];
    require(depth >= 1 && depth <= path_.size() + 1 && depth <= kMaxEdges + 1,
            "a tree of codes skips a level");
    for (; path_.size() >= depth; path_.pop_back()) end[path_.back()] = node;
    u32 parent = up[node] = path_.empty() ? kNone : path_.back();
    u32 before = parent == kNone ? 0 : vertices[parent];
    if (parent == kNone) {
      require(step.type < (alphabet.linear() ? alphabet.edge_types() : alphabet.types.size()),
              "a code starts with an unknown edge");
    } else {
      require(nodes[parent].step.type < alphabet.edge_types() &&
                  (step.type < alphabet.edge_types() || step.type == kAnyType),
              "a code holds an unknown edge");
    }
    u32 least_slot = parent == kNone ? 0 : nodes[parent].step.from | 1;
    vertices[node] = alphabet.linear() ? linear_vertices_after(step, before, least_slot, alphabet)
                                       : vertices_after(step, before, alphabet);
    path_.push_back(node);
  }
  path_.clear();
}

void Tree::spell(u32 node, Code& code) const {
  code.resize(nodes[node].depth);
  for (size_t at = code.size(); at-- > 0; node = up[node]) code[at] = nodes[node].step;
}

}  // namespace oofsg
