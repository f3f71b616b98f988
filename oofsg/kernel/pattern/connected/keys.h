// Keys put connected patterns in order when they were not found in it. A key has, for each step of
// a canonical code, the step's rank (u64, highest byte first) and then the step. So the keys of one
// size sort as their patterns do in the output, and the key of a code's beginning begins its key.
#pragma once

#include "pattern/kind.h"

namespace oofsg {

using Keyed = std::pair<std::string, u64>;  // a key, and a support

constexpr size_t kKeyBytesPerEdge = sizeof(u64) + sizeof(Step);

// The code must be canonical in this form, and have at least one edge.
std::string key_of(const Code& code, Form form);

// The patterns that `mask` includes. Unless their codes `are_canonical`, those are found first.
std::vector<Keyed> keyed(const Patterns& patterns, Mask mask, Form form, bool are_canonical);

// A block from keys of one size, in their order. Its entries name no parents.
Patterns patterns_of(const Alphabet& alphabet, const std::vector<Keyed>& keys);

}  // namespace oofsg
