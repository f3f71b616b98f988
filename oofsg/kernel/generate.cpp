#include "generate.h"

#include "canonical.h"

namespace oofsg {
namespace {

// Between two positions: how many types are worth listing, and how many are worth a count each.
// Past these, one scan of the adjacency lists finds the types that occur.
constexpr size_t kMostListed = 64, kMostCounted = 10;
// A sieve rejects most types, so more are worth listing: one for this many instances.
constexpr size_t kMostSieved = 1024, kWeightPerType = 3;

struct Candidate {
  Step step;
  Role role;
};

template <class TheForm>
class Generator {
 public:
  Generator(const Patterns& patterns, Rules rules, const Sieve* sieve)
      : patterns_(patterns),
        alphabet_(patterns.alphabet),
        rules_(rules),
        sieve_(sieve),
        growth_(alphabet_, rules),
        canonical_(alphabet_),
        tester_(alphabet_) {}

  const std::vector<Candidate>& candidates_of(u32 index, Code& code, bool heavy) {
    growth_.start(code);
    steps_.clear();
    bool sieved = heavy && sieve_ && code.size() > 1;
    u64 affordable = sieved ? patterns_.entries[index].weight / kWeightPerType : 0;
    most_listed_ = std::clamp<u64>(affordable, kMostListed, kMostSieved);
    if (code.size() == 1 || rules_.shape == Shape::kClique) {
      for (u32 position = 0; position < growth_.outline.size(); ++position) {
        offer_all_at(position);
        for (u32 earlier = 0; earlier < position; ++earlier) offer_all(closing(earlier, position));
      }
    } else {
      inherit(patterns_.entries[index]);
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
    if (growth_.explores(step)) steps_.push_back(step);
  }

  void offer_all(Step between) {
    if (!growth_.admits(between)) return;
    const auto& vertices = growth_.outline.vertices;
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
    offer_all({position, growth_.outline.size(), kAnyType});
  }

  // Without its last edge, a frequent child is its grandparent with one more edge. So a step at
  // an old position must be one that was frequent there before.
  void inherit(const Patterns::Entry& entry) {
    u32 count = growth_.outline.size(), newest = count - 1;
    u32 count_before = patterns_.tree.vertices[patterns_.tree.up[entry.node]];
    for (u32 index = entry.first_extension; index < entry.end_extension; ++index) {
      Step step = patterns_.extensions[index];
      if (step.to != count_before) {
        offer(step);
        continue;
      }
      offer({step.from, count, step.type});
      const Type& type = alphabet_.types[step.type];
      if (count > count_before && type.target == growth_.outline.vertices[newest].label) {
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
      if (heavy && growth_.must_test(steps[index], code.size() + 1)) {
        code.push_back(steps[index]);
        bool possible = !sieve_ || tester_.passes(code, *sieve_);
        role = possible && canonical_.is_smallest(code) ? Role::kCanonical : Role::kDeferred;
        code.pop_back();
        if (!possible) continue;
      }
      candidates_.push_back({steps[index], role});
      counted += role != Role::kDeferred;
      listed = counted <= kMostCounted;
    }
    if (listed) return;
    candidates_.resize(start);
    candidates_.push_back({{steps[0].from, steps[0].to, kAnyType}, Role::kWildcard});
  }

  const Patterns& patterns_;
  const Alphabet& alphabet_;
  Rules rules_;
  const Sieve* sieve_;
  Growth<TheForm> growth_;
  Canonical<TheForm> canonical_;
  Sieve::Tester tester_;
  size_t most_listed_ = 0;
  std::vector<Step> steps_;
  std::vector<Candidate> candidates_;
};

}  // namespace

Plan generate(const Patterns& patterns, u32 first, u32 last, Rules rules, const Sieve* sieve,
              u32 most_nodes, u64 heavy) {
  patterns.check_range(first, last);
  bool linear = patterns.alphabet.linear();
  const std::vector<Candidate> everything{{{0, 0, kAnyType}, Role::kWildcard}};
  Plan plan(patterns.alphabet);
  plan.keeps_all = !linear && rules.shape == Shape::kClique;
  with_form(rules.form, [&](auto form) {
    Generator<decltype(form)> generator(patterns, rules, sieve);
    Code code;
    for (; first < last && plan.size() < most_nodes; ++first) {
      patterns.spell(first, code);
      bool tested = !rules.blanket && patterns.entries[first].weight >= heavy;
      const auto& candidates = linear ? everything : generator.candidates_of(first, code, tested);
      auto is_counted = [](Candidate candidate) { return candidate.role != Role::kDeferred; };
      if (std::none_of(candidates.begin(), candidates.end(), is_counted)) continue;
      u32 node = plan.add_pattern(patterns, first, code);
      for (auto [step, role] : candidates) plan.add_candidate(node, step, role);
    }
  });
  plan.link();
  plan.covered = first;
  return plan;
}

}  // namespace oofsg
