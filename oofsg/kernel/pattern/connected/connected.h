// The grammar of connected subgraphs, which need not be induced: how their codes are spelled, grown
// and tested. A pattern's canonical code is its smallest in the run's form, which is depth-first or
// breadth-first (see forms.h).
#pragma once

#include "pattern/connected/step_rule.h"

namespace oofsg {

const Grammar& connected_grammar();
// The growth of connected patterns, for a kind that restricts their steps by a rule of its own.
std::unique_ptr<Growth> connected_growth(const Alphabet& alphabet, Rules rules,
                                         std::unique_ptr<StepRule> rule);

// A mask of the patterns that meet the demand.
std::string meets_demand(const Patterns& patterns, Demand demand);

}  // namespace oofsg
