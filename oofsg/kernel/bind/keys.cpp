#include "bind/keys.h"

namespace oofsg {

nb::list list_of_keys(const std::vector<Keyed>& keys) {
  nb::list listed;
  for (const auto& [key, support] : keys) listed.append(nb::make_tuple(to_bytes(key), support));
  return listed;
}

void bind_keys(nb::module_& module) {
  module.attr("KEY_BYTES_PER_EDGE") = kKeyBytesPerEdge;
  module.def("keys_of",
             [](const Patterns& patterns, const nb::bytes& mask, Form form, bool are_canonical) {
               return list_of_keys(without_gil(
                   [&, raw = view(mask)] { return keyed(patterns, raw, form, are_canonical); }));
             });
  module.def(
      "patterns_of_keys",
      [](const Alphabet& alphabet, const std::vector<std::pair<nb::bytes, u64>>& given) {
        std::vector<Keyed> keys;
        for (const auto& [key, support] : given) keys.emplace_back(view(key), support);
        return patterns_of(alphabet, keys);
      },
      nb::keep_alive<0, 1>());
}

}  // namespace oofsg
