#include "pattern/connected/keys.h"

#include "pattern/connected/forms.h"

namespace oofsg {

std::string key_of(const Code& code, Form form) {
  Writer key;
  for (const Step& step : code) {
    // Single edges are in the order of their types, though a later loop would come first.
    bool by_type = &step == code.data() && form == Form::kDepthFirst;
    Step ranked = by_type ? Step(0, 1, step.type) : step;
    u64 rank = with_form(form, [=](auto chosen) { return decltype(chosen)::rank(ranked); });
    key.value<u64>(__builtin_bswap64(rank));
    key.value(step);
  }
  return std::move(key.data);
}

std::vector<Keyed> keyed(const Patterns& patterns, Mask mask, Form form, bool are_canonical) {
  patterns.check_range(0, patterns.size(), mask);
  const Alphabet& alphabet = patterns.alphabet;
  auto coder = kind_of(alphabet).coder(alphabet, form);
  std::vector<Keyed> found;
  Code code;
  PatternGraph graph;
  for (u32 index = 0; index < patterns.size(); ++index) {
    if (!included(mask, index)) continue;
    patterns.spell(index, code);
    if (!are_canonical) {
      alphabet.spelling.build(code, alphabet, graph);
      code = coder->code_of(graph);
    }
    found.emplace_back(key_of(code, form), patterns.entries[index].support);
  }
  return found;
}

Patterns patterns_of(const Alphabet& alphabet, const std::vector<Keyed>& keys) {
  Patterns patterns(alphabet);
  for (const auto& [key, support] : keys) {
    Code code;
    for (Reader in(key); !in.done();) {
      in.value<u64>();
      code.push_back(in.value<Step>());
    }
    require(!code.empty(), "a key has no edge");
    patterns.entries.push_back({support, support, patterns.tree.append(code), 0, 0, 0});
  }
  patterns.tree.link(alphabet);
  return patterns;
}

}  // namespace oofsg
