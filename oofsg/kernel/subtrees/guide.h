// A task searches the subtrees below some patterns, its roots, and must first rebuild their
// instances from single vertices. The Guide shows the way: it holds the roots' codes as one prefix
// tree. Each ancestor in it lists the steps whose exits it must keep, which are the steps of its
// own children and those that the roots below it inherit.
#pragma once

#include "pattern/patterns.h"
#include "subtrees/slots.h"

namespace oofsg {

class Guide {
 public:
  struct Node {
    u32 up;  // kNone for a lone vertex
    Step step;
    Slots slots;
    u32 root = kNone;  // its number, if it is one
    u32 pick = 0;      // the place of its step among those that its parent keeps
    std::vector<u32> children{};
    std::vector<Step> kept{};       // in the order of the codes
    std::vector<u32> kept_slots{};  // theirs
  };

  explicit Guide(const Alphabet& alphabet) : alphabet_(alphabet) {}

  // Adds the next root, and returns its node. All roots have one size.
  u32 add(const Patterns& patterns, u32 index);
  // After the last root. Throws Overflow if a pattern has too many steps.
  void finish();

  void spell(u32 node, Code& code) const;

  std::vector<Node> nodes;  // Each comes after its parent.
  std::vector<u32> tops;    // the lone vertices

 private:
  void pass_up(Node& node);
  void hand_down(Node& node);

  const Alphabet& alphabet_;
  u32 roots_ = 0;
  Code code_;
  std::vector<u32> path_;  // the nodes of the latest root, from its lone vertex on
};

}  // namespace oofsg
