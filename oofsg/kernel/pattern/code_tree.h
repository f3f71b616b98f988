// A CodeTree stores many sorted codes as a prefix tree, with its nodes in preorder. Each node holds
// one step, and stands for the code that leads to it. `link` checks that every step fits the code
// before it, so code that walks a linked tree need not check again.
#pragma once

#include "pattern/code.h"

namespace oofsg {

struct Node {
  Step step;
  u32 depth;  // steps in its code
};

class CodeTree {
 public:
  std::vector<Node> nodes;
  // Set by `link`:
  std::vector<u32> up;        // kNone at depth 1
  std::vector<u32> end;       // one past its last descendant
  std::vector<u16> vertices;  // 0 for a step of any type

  u32 size() const { return nodes.size(); }

  // Adds the steps that `code` does not share with the last one added. Returns its node.
  u32 append(const Code& code);

  // Checks every step, and derives the links.
  void link(const Alphabet& alphabet);

  void spell(u32 node, Code& code) const;

 private:
  std::vector<u32> path_;  // the nodes of the last code added
};

}  // namespace oofsg
