#include "pattern/merger.h"

namespace oofsg {

void Merger::add(const Patterns& patterns, const std::vector<u32>& indexes) {
  require(&patterns.alphabet == &alphabet_, "the blocks belong to different runs");
  const CodeTree& tree = patterns.tree;
  std::vector<u32> numbers(tree.size(), kNone), unknown;
  for (u32 index : indexes) {
    require(index < patterns.size(), "a pattern lies outside its block");
    const Patterns::Entry& entry = patterns.entries[index];
    u32 node = entry.node;
    for (; node != kNone && numbers[node] == kNone; node = tree.up[node]) unknown.push_back(node);
    u32 number = node == kNone ? kNone : numbers[node];
    for (; !unknown.empty(); unknown.pop_back()) {
      Branch branch{number, tree.nodes[unknown.back()].step};
      number = branches_.add({reinterpret_cast<const char*>(&branch), sizeof branch});
      numbers[unknown.back()] = number;
    }
    entries_.push_back({entry.support, entry.weight, number, kNone, 0, 0});
  }
}

Patterns Merger::finish() const {
  auto branch = [&](u32 number) { return Reader(branches_.texts()[number]).value<Branch>(); };
  // The first of each is for the root above all, whose number plus one wraps round to 0.
  std::vector<u32> sizes(nodes() + 1, 1), next_places(nodes() + 1), depths(nodes() + 1);
  for (u32 number = nodes(); number-- > 0;) sizes[branch(number).parent + 1] += sizes[number + 1];

  Patterns merged(alphabet_);
  merged.tree.nodes.resize(nodes());
  std::vector<u32> places(nodes());  // in preorder
  for (u32 number = 0; number < nodes(); ++number) {
    auto [parent, step] = branch(number);
    u32 place = places[number] = next_places[parent + 1];
    next_places[parent + 1] += sizes[number + 1];
    next_places[number + 1] = place + 1;
    depths[number + 1] = depths[parent + 1] + 1;
    merged.tree.nodes[place] = {step, depths[number + 1]};
  }
  merged.tree.link(alphabet_);
  merged.entries = entries_;
  for (Patterns::Entry& entry : merged.entries) entry.node = places[entry.node];
  return merged;
}

}  // namespace oofsg
