// Lists the candidates of a connected pattern: the steps that may follow its code and are worth
// counting. Where too many types of edge could join two positions, one wildcard stands for them
// all, and the count discovers which occur. Two positions get either a wildcard or a list of types,
// never both, so no child is counted twice.
#pragma once

#include "pattern/connected/canonical.h"
#include "pattern/connected/next_steps.h"

namespace oofsg {

// Between two positions, one scan of the adjacency lists finds all types that occur. It costs
// about as much as ten counts, or as listing and testing 64 types.
constexpr size_t kMostCounted = 10, kMostListed = 64;
// The sub-pattern filter rejects most types, so more are worth listing: a test costs about as much
// as scanning three instances. The limit keeps the tests of one pattern to about a millisecond.
constexpr size_t kWeightPerType = 3, kMostFiltered = 1024;

template <class TheForm>
class Candidates {
 public:
  Candidates(const Alphabet& alphabet, Rules rules, NextSteps<TheForm>& next,
             Canonical<TheForm>& canonical)
      : alphabet_(alphabet), rules_(rules), next_(next), canonical_(canonical), tester_(alphabet) {}

  // `next` must have been started on `code`.
  const std::vector<Extension>& of(const Patterns& patterns, u32 index, Code& code, bool heavy,
                                   const SubpatternFilter* filter) {
    filter_ = filter;
    steps_.clear();
    bool filtered = heavy && filter_ && code.size() > 1;
    u64 affordable = filtered ? patterns.entries[index].weight / kWeightPerType : 0;
    most_listed_ =
        rules_.wildcards ? std::clamp<u64>(affordable, kMostListed, kMostFiltered) : kNone;
    const StepRule* rule = next_.rule.get();
    adds_vertices_ = !rule || rule->adds_vertices(patterns.entries[index]);
    if (code.size() == 1 || (rule && !rule->inherits(code))) {
      for (u32 position = 0; position < next_.outline.size(); ++position) {
        offer_all_at(position);
        for (u32 earlier = 0; earlier < position; ++earlier) offer_all(closing(earlier, position));
      }
    } else {
      inherit(patterns, patterns.entries[index]);
    }
    std::sort(steps_.begin(), steps_.end(), [](Step a, Step b) { return a.bits() < b.bits(); });

    candidates_.clear();
    for (auto first = steps_.begin(), last = first; first != steps_.end(); first = last) {
      while (last != steps_.end() && last->from == first->from && last->to == first->to) ++last;
      choose(&*first, last - first, code, heavy);
    }
    return candidates_;
  }

 private:
  static Step closing(u32 earlier, u32 later, u32 forward = kAnyType, u32 backward = kAnyType) {
    return TheForm::kClosesBackwards ? Step(later, earlier, backward)
                                     : Step(earlier, later, forward);
  }

  void offer(Step step) {
    if ((adds_vertices_ || step.to < next_.outline.size()) && next_.explores(step))
      steps_.push_back(step);
  }

  void offer_all(Step between) {
    if (!next_.admits(between)) return;
    const auto& vertices = next_.outline.vertices;
    u32 label = vertices[between.from].label;
    const Type* first = alphabet_.types.data() + alphabet_.type_starts[label];
    const Type* last = alphabet_.types.data() + alphabet_.type_starts[label + 1];
    const Type* loops_end = std::partition_point(first, last, [](auto& t) { return !t.joins; });
    (between.from == between.to ? last : first) = loops_end;
    if (size_t(last - first) > most_listed_) return steps_.push_back(between);
    for (const Type* type = first; type != last; ++type) {
      if (between.to < vertices.size() && type->target != vertices[between.to].label) continue;
      offer({between.from, between.to, static_cast<u32>(type - alphabet_.types.data())});
    }
  }

  void offer_all_at(u32 position) {
    offer_all({position, position, kAnyType});
    offer_all({position, next_.outline.size(), kAnyType});
  }

  // Without its last edge, a frequent child is its grandparent with one more edge. So a step at
  // an old position must be one that was frequent there before.
  void inherit(const Patterns& patterns, const Patterns::Entry& entry) {
    u32 count = next_.outline.size(), newest = count - 1;
    u32 count_before = patterns.tree.vertices[patterns.tree.up[entry.node]];
    for (u32 index = entry.first_extension; index < entry.end_extension; ++index) {
      Step step = patterns.extensions[index];
      if (step.to != count_before) {
        offer(step);
        continue;
      }
      offer({step.from, count, step.type});
      const Type& type = alphabet_.types[step.type];
      if (count > count_before && type.target == next_.outline.vertices[newest].label) {
        offer(closing(step.from, newest, step.type, type.reverse));
      }
    }
    if (count > count_before) offer_all_at(newest);
  }

  // Decides how to count `count` steps between the same two positions.
  void choose(const Step* steps, size_t count, Code& code, bool heavy) {
    size_t start = candidates_.size(), counted = 0;
    bool listed = steps[0].type != kAnyType && count <= most_listed_;
    for (size_t index = 0; listed && index < count; ++index) {
      Role role = Role::kUntested;
      if (heavy && next_.must_test(steps[index], code.size() + 1)) {
        code.push_back(steps[index]);
        bool possible = !filter_ || tester_.passes(code, *filter_);
        role = possible && canonical_.is_smallest(code) ? Role::kCanonical : Role::kDeferred;
        code.pop_back();
        if (!possible) continue;
      }
      candidates_.push_back({steps[index], role});
      counted += role != Role::kDeferred;
      listed = counted <= kMostCounted || !rules_.wildcards;
    }
    if (listed) return;
    candidates_.resize(start);
    candidates_.push_back({{steps[0].from, steps[0].to, kAnyType}, Role::kWildcard});
  }

  const Alphabet& alphabet_;
  Rules rules_;
  NextSteps<TheForm>& next_;
  Canonical<TheForm>& canonical_;
  const SubpatternFilter* filter_ = nullptr;
  SubpatternFilter::Tester tester_;
  size_t most_listed_ = 0;
  bool adds_vertices_ = true;
  std::vector<Step> steps_;
  std::vector<Extension> candidates_;
};

}  // namespace oofsg
