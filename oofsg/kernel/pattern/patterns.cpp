#include "pattern/patterns.h"

namespace oofsg {

Patterns::Patterns(const Alphabet& run_alphabet, std::string_view data) : alphabet(run_alphabet) {
  Reader in(data);
  tree.nodes = in.array<Node>();
  entries = in.array<Entry>();
  extensions = in.array<Step>();
  while (!in.done()) {
    u32 index = in.value<u32>();
    require(index < size(), "a support has no pattern");
    set_support(index, Amount::read(in));
  }
  tree.link(alphabet);
  for (const Entry& entry : entries) {
    require(entry.node < tree.size() && tree.vertices[entry.node] > 0 &&
                tree.nodes[entry.node].depth == tree.nodes[entries[0].node].depth &&
                entry.first_extension <= entry.end_extension &&
                entry.end_extension <= extensions.size(),
            "a pattern lies outside its block");
  }
  for (Step step : extensions) require(step.type < alphabet.edge_types(), "an unknown extension");
}

std::string Patterns::save() const {
  Writer out;
  out.array(tree.nodes);
  out.array(entries);
  out.array(extensions);
  for (const auto& [index, support] : huge_supports) {
    out.value(index);
    support.write(out);
  }
  return std::move(out.data);
}

Amount Patterns::exact_support(u32 index) const {
  auto huge = huge_supports.find(index);
  return huge == huge_supports.end() ? Amount(entries[index].support) : huge->second;
}

void Patterns::set_support(u32 index, const Amount& support) {
  entries[index].support = support.clipped();
  huge_supports.erase(index);
  if (support.is_huge()) huge_supports[index] = support;
}

void Patterns::check_range(u32 first, u32 last, Mask mask) const {
  require(first <= last && last <= size() && (mask.empty() || mask.size() == size()),
          "a range or mask does not fit its block");
}

}  // namespace oofsg
