// Connected subgraphs, not necessarily induced. A pattern's code is the smallest in the run's form.
#pragma once

#include "pattern/connected/step_rule.h"

namespace oofsg {

const Grammar& connected_grammar();
// Its growth, for a kind that has a rule of its own.
std::unique_ptr<Growth> connected_growth(const Alphabet& alphabet, Rules rules,
                                         std::unique_ptr<StepRule> rule);

// A byte for each pattern.
std::string meets_demand(const Patterns& patterns, Demand demand);

}  // namespace oofsg
