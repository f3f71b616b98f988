#include "subtrees/guide.h"

#include <algorithm>

namespace oofsg {

u32 Guide::add(const Patterns& patterns, u32 index) {
  patterns.spell(index, code_);
  require(
      !alphabet_.is_vertex(code_[0].type) && (path_.empty() || path_.size() == code_.size() + 1),
      "roots differ in size");
  u32 label = alphabet_.types[code_[0].type].source;
  size_t shared = !path_.empty() && label == alphabet_.types[nodes[path_[1]].step.type].source;
  while (shared && shared < code_.size() && nodes[path_[shared]].step == code_[shared - 1]) {
    ++shared;
  }
  bool has_new_parent = shared < code_.size();
  path_.resize(shared);
  for (; shared <= code_.size(); ++shared) {
    u32 up = shared ? path_.back() : kNone;
    (shared ? nodes[up].children : tops).push_back(nodes.size());
    path_.push_back(nodes.size());
    Step step = code_[shared ? shared - 1 : 0];
    // For now its slots tell only its number of vertices.
    nodes.push_back(
        {up, step, shared ? nodes[up].slots.child({step}, 0) : Slots(alphabet_, label)});
  }
  Node& parent = nodes[nodes.back().up];
  const Patterns::Entry& entry = patterns.entries[index];
  if (has_new_parent && code_.size() == 1) {
    parent.slots.for_each([](u32) { return true; },
                          [&](u32, Step step) { parent.kept.push_back(step); });
  } else if (has_new_parent) {
    parent.kept.assign(patterns.extensions.begin() + entry.first_extension,
                       patterns.extensions.begin() + entry.end_extension);
  }
  nodes.back().root = roots_++;
  return nodes.size() - 1;
}

void Guide::finish() {
  for (size_t at = nodes.size(); at-- > 0;) pass_up(nodes[at]);
  for (Node& node : nodes) hand_down(node);
}

void Guide::pass_up(Node& node) {
  std::vector<Step>& kept = node.kept;
  if (kept.empty() && node.root == kNone) return;
  std::sort(kept.begin(), kept.end(), comes_before);
  kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
  if (!node.children.empty()) {
    Step least = nodes[node.children[0]].step;
    kept.erase(kept.begin(), std::lower_bound(kept.begin(), kept.end(), least, comes_before));
  }
  if (kept.size() > kMostKeptSteps) throw Overflow();
  if (node.up == kNone) return;
  std::vector<Step>& above = nodes[node.up].kept;
  u32 newest = node.slots.vertices() - 1;
  above.push_back(node.step);
  for (Step step : kept) {
    if (!node.slots.adds()) {
      above.push_back(step);
    } else if (step.from != newest) {
      above.emplace_back(step.from, std::min<u32>(step.to, newest), step.type);
    }
  }
}

void Guide::hand_down(Node& node) {
  if (node.up != kNone) {
    const Node& parent = nodes[node.up];
    auto own = std::find(parent.kept.begin(), parent.kept.end(), node.step);
    require(own != parent.kept.end(), "a code is not breadth-first");
    node.pick = own - parent.kept.begin();
    node.slots = parent.slots.child(parent.kept, node.pick);
  }
  if (node.root != kNone) return;
  std::vector<Step> wanted = std::move(node.kept);
  node.kept.clear();
  node.slots.for_each([](u32) { return true; },
                      [&](u32 slot, Step step) {
                        if (!std::binary_search(wanted.begin(), wanted.end(), step, comes_before))
                          return;
                        node.kept.push_back(step);
                        node.kept_slots.push_back(slot);
                      });
}

void Guide::spell(u32 node, Code& code) const {
  code.clear();
  for (; nodes[node].up != kNone; node = nodes[node].up) code.push_back(nodes[node].step);
  std::reverse(code.begin(), code.end());
}

}  // namespace oofsg
