#include "bind/keys.h"

#include "bind/amounts.h"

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
      [](const Alphabet& alphabet, const std::vector<std::pair<nb::bytes, nb::object>>& given) {
        std::vector<Keyed> keys;
        for (const auto& [key, support] : given)
          keys.emplace_back(view(key), to_amount(support).clipped());
        Patterns patterns = patterns_of(alphabet, keys);
        for (u32 index = 0; index < patterns.size(); ++index) {
          if (keys[index].second == ~u64{0})
            patterns.set_support(index, to_amount(given[index].second));
        }
        return patterns;
      },
      nb::keep_alive<0, 1>());
}

}  // namespace oofsg
