// Binds what --containing needs: growing patterns outwards from a query, and turning patterns into
// graphs in which the query can be looked for.
#include "bind/bind.h"
#include "pattern/as_shard.h"
#include "pattern/outward/outward.h"

namespace oofsg {

void bind_query(nb::module_& module) {
  module.def("starting_from", [](Rules rules, const Patterns& query, const Alphabet& alphabet) {
    rules.query = std::make_shared<const Code>(query_code(query, alphabet));
    return rules;
  });
  module.def("as_shard", [](const Patterns& patterns, u32 first, u32 last) {
    return to_bytes(without_gil([&] { return as_shard(patterns, first, last); }));
  });
}

}  // namespace oofsg
