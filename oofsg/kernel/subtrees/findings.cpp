#include "subtrees/findings.h"

#include <algorithm>
#include <utility>

namespace oofsg {

std::vector<Brood> Findings::broods(const Guide& guide, const std::vector<Roots>& roots,
                                    const Alphabet& alphabet) const {
  std::vector<Brood> made;
  std::vector<Stretch> stretches, next;
  for (u32 start = 0, at = 0; at < roots.size(); start = stretches[at++].last) {
    u32 size = roots[at].last - roots[at].first;
    stretches.push_back({at, start, start + size, start - roots[at].first});
  }
  for (u32 depth = 0; !stretches.empty(); ++depth, stretches.swap(next), next.clear()) {
    const std::vector<Pattern>& parents = levels_[depth];
    u32 child = 0, children = depth + 1 < levels_.size() ? levels_[depth + 1].size() : 0;
    for (auto [owner, at, end, offset] : stretches) {
      while (at < end) {
        Brood brood{owner, at - offset, 0, depth + 1};
        for (; at < end && parents[at].candidates != kNone; ++at) {
          brood.candidates += parents[at].candidates;
          brood.instances += parents[at].weight;
        }
        brood.last = at - offset;
        if (brood.first == brood.last) {
          ++at;
          continue;
        }
        Stretch own{u32(roots.size() + made.size()), child, child, child};
        while (own.last < children && levels_[depth + 1][own.last].parent < at) ++own.last;
        child = own.last;
        if (own.first < own.last) {
          fill(brood, own, offset, guide, alphabet);
          next.push_back(own);
        }
        made.push_back(std::move(brood));
      }
    }
  }
  return made;
}

void Findings::fill(Brood& brood, Stretch children, u32 offset, const Guide& guide,
                    const Alphabet& alphabet) const {
  Patterns block(alphabet);
  block.entries.reserve(brood.size = children.last - children.first);
  // The latest pattern of each depth that is in the tree. Those above the roots are the guide's.
  std::vector<u32> latest(brood.depth + 1, kNone);
  Code code, before;
  u32 first_extension = 0, copied = kNone;
  for (u32 index = children.first; index < children.last; ++index) {
    u32 depth = brood.depth, at = index;
    for (; latest[depth] != at; at = levels_[depth--][at].parent) {
      latest[depth] = at;
      if (depth > 0) continue;
      code.swap(before);
      guide.spell(levels_[0][at].parent, code);
      auto fresh = std::mismatch(code.begin(), code.end(), before.begin(), before.end()).first;
      for (; fresh != code.end(); ++fresh) {
        block.tree.nodes.push_back({*fresh, u32(fresh - code.begin() + 1)});
      }
      break;
    }
    while (++depth <= brood.depth) {
      block.tree.nodes.push_back({levels_[depth][latest[depth]].step, u32(code.size() + depth)});
    }
    const Pattern& pattern = levels_[brood.depth][index];
    Patterns::Entry entry{
        pattern.support, pattern.weight, block.tree.size() - 1, pattern.parent - offset, 0, 0};
    if (pattern.candidates == kNone) {
      if (std::exchange(copied, pattern.first_extension) != pattern.first_extension) {
        first_extension = block.extensions.size();
        block.extensions.insert(block.extensions.end(),
                                extensions.begin() + pattern.first_extension,
                                extensions.begin() + pattern.end_extension);
      }
      entry.first_extension = first_extension;
      entry.end_extension = block.extensions.size();
    }
    brood.weight += entry.weight;
    block.entries.push_back(entry);
  }
  brood.patterns = block.save();
}

}  // namespace oofsg
