// Rewrites the question about a ring system, so that RDKit has to be asked far less often.
//
// A ring through a saturated carbon is never aromatic, so its bonds count as bonds of a chain. That
// leaves the same few aromatic cores of many ring systems. The atoms also get an order that seldom
// depends on how the system was written. Neither changes a label, unless labels mark ring atoms.
#pragma once

#include "shard/smiles/smiles_syntax.h"

namespace oofsg {

// Returns for each atom the number that it had before. The bonds are sorted again.
std::vector<u32> rewrite_in_smaller_parts(WrittenSmiles& smiles, bool may_open_rings);

}  // namespace oofsg
