// Patterns whose vertices have no further edge among them in the graph. Their codes must be
// depth-first, as only those give each vertex all its edges before the next. A code whose newest
// vertex still lacks edges wherever it occurs is only on the way, and has the support 0.
#pragma once

#include "kinds/cliques.h"
#include "search/induced.h"

namespace oofsg {

template <class Base>
class InducedSteps : public Base {
 public:
  using Base::Base;

  bool adds_vertices(const Patterns::Entry& entry) const override { return entry.support > 0; }
  // Without an edge that closes a cycle it is another pattern, and not a part of this one.
  bool inherits(const Code& code) const override {
    return code.back().to > code.back().from && Base::inherits(code);
  }
};

class InducedCounting : public ConnectedCounting {
 public:
  std::unique_ptr<Join> join(Walk& walk, u32 width) const override {
    return make_induced_join(walk, width);
  }

  // On lists the join looks at every arc of a row's vertices, so a hub makes even few rows dear.
  LeastRows search_from(const Plan&, u32 width) const override {
    return width ? LeastRows{256, 2048, kNone, true} : LeastRows{24, 1024, 24, true};
  }

  std::unique_ptr<OwnSearch> own_search(const Alphabet& alphabet, Pacer& pacer,
                                        bool backtracks) const override {
    return std::make_unique<InducedFinder>(alphabet, pacer, backtracks);
  }
};

// The patterns of another kind that are induced.
template <class Base>
class InducedKind : public Base {
 public:
  Conditions conditions(const Code& code, Reading reading) const override {
    Conditions wanted = Base::conditions(code, reading);
    wanted.no_other_edges = true;
    Step last = code.back();
    if (reading == Reading::kWhole) return wanted;
    bool adds = last.to > last.from;
    wanted.exempt_from = adds ? 0 : last.to;
    wanted.exempt_types_from = adds ? 0 : last.type + 1;
    return wanted;
  }

  u64 support(const Type& type) const override { return type.support_alone; }
  u64 support(const Count& count, u64 min_support) const override {
    return count.whole >= min_support ? count.whole : 0;
  }

  u32 type_of_rare_edges(const Alphabet& alphabet) const override { return alphabet.rare_type(); }
  const Counting& counting(const Plan&) const override { return counting_; }

 protected:
  std::unique_ptr<StepRule> step_rule(const Alphabet& alphabet, Form) const override;

 private:
  InducedCounting counting_;
};

template <>
inline std::unique_ptr<StepRule> InducedKind<ConnectedKind>::step_rule(const Alphabet&,
                                                                       Form) const {
  return std::make_unique<InducedSteps<StepRule>>();
}

template <>
inline std::unique_ptr<StepRule> InducedKind<CliqueKind>::step_rule(const Alphabet& alphabet,
                                                                    Form) const {
  return std::make_unique<InducedSteps<CliqueSteps<DepthFirst>>>(alphabet);
}

}  // namespace oofsg
