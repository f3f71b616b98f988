#include "pattern/level/subset.h"

namespace oofsg {

Patterns subset_of(const Patterns& patterns, Mask mask) {
  patterns.check_range(0, patterns.size(), mask);
  Patterns subset(patterns.alphabet);
  Code code;
  const Patterns::Entry* before = nullptr;
  for (u32 index = 0; index < patterns.size(); ++index) {
    if (!included(mask, index)) continue;
    Patterns::Entry entry = patterns.entries[index];
    auto first = patterns.extensions.begin() + entry.first_extension;
    u32 steps = entry.end_extension - entry.first_extension;
    // Siblings share their steps.
    if (!before || before->first_extension != entry.first_extension ||
        before->end_extension != entry.end_extension) {
      subset.extensions.insert(subset.extensions.end(), first, first + steps);
    }
    before = &patterns.entries[index];
    entry.end_extension = subset.extensions.size();
    entry.first_extension = entry.end_extension - steps;
    patterns.spell(index, code);
    entry.node = subset.tree.append(code);
    subset.entries.push_back(entry);
    subset.set_support(subset.size() - 1, patterns.exact_support(index));
  }
  subset.tree.link(patterns.alphabet);
  return subset;
}

}  // namespace oofsg
