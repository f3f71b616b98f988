// Grows only the patterns that contain a query, by starting from it.
//
// Every code begins with the query's steps. The other edges follow breadth-first: each position in
// turn gets the edges that it still lacks. Of all such codes of a pattern only the smallest is
// grown, and each beginning of that code is the smallest of its own pattern. These codes are not
// the canonical ones, so the run finds those at its end and sorts the patterns by them.
#pragma once

#include "pattern/kind.h"

namespace oofsg {

// The first pattern of `query`, which has an alphabet of its own, as a code in the run's alphabet.
// It is empty if one of its edges is rare in the run, so that no frequent pattern contains it.
Code query_code(const Patterns& query, const Alphabet& alphabet);

// `rules.query` must be set.
std::unique_ptr<Growth> outward_growth(const Alphabet& alphabet, Rules rules);

}  // namespace oofsg
