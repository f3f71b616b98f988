#include "pattern/closed/descent.h"

#include <algorithm>

#include "pattern/level/parts.h"

namespace oofsg {
namespace {

// A layer's buffers double as they grow, and each code has a support, a start and some slots.
size_t bytes_in_a_layer(size_t code_bytes, size_t codes) { return 3 * code_bytes + 64 * codes; }

}  // namespace

bool PartLayer::add(const Code& code, u64 support) {
  u32 number = codes.add(code_as_text(code));
  bool is_new = number == supports.size();
  if (is_new) supports.push_back(0);
  supports[number] = std::max(supports[number], support);
  return is_new;
}

std::vector<Keyed> PartLayer::keys(u32 first, u32 last, Form form) const {
  std::vector<Keyed> found;
  Code code;
  for (u32 number = first; number < last && number < supports.size(); ++number) {
    code_from_text(codes.texts()[number], code);
    found.emplace_back(key_of(code, form), supports[number]);
  }
  return found;
}

Descent::Descent(const Alphabet& alphabet, Form form, SizeLimits limits)
    : alphabet_(alphabet), form_(form), limits_(limits) {
  require(limits.edges >= 1 && limits.vertices >= 2, "the limits leave no edge");
}

void Descent::add(const Patterns& patterns, Mask mask, size_t most_bytes) {
  require(&patterns.alphabet == &alphabet_, "patterns of another run");
  patterns.check_range(0, patterns.size(), mask);
  Code code;
  for (u32 index = 0; index < patterns.size(); ++index) {
    if (!included(mask, index)) continue;
    patterns.spell(index, code);
    const Patterns::Entry& entry = patterns.entries[index];
    u32 vertices = patterns.tree.vertices[entry.node];
    if (limits_.reached_by(code.size(), vertices)) add(code, vertices, entry.support, most_bytes);
  }
}

void Descent::add(const Code& code, u32 vertices, u64 support, size_t most_bytes) {
  if (bytes_ > std::min<size_t>(most_bytes, kNone)) throw Overflow();
  PartLayer& layer = vertices > limits_.vertices   ? layers_[{vertices - limits_.vertices, 0}]
                     : code.size() > limits_.edges ? layers_[{0, code.size() - limits_.edges}]
                                                   : arrived_;
  if (layer.add(code, support)) {
    layer.steps += code.size() * (vertices > limits_.vertices ? vertices : code.size());
    bytes_ += bytes_in_a_layer(code.size() * sizeof(Step), 1);
  }
}

u32 Descent::layers_left() const {
  return layers_.empty() ? 0 : layers_.rbegin()->first.first + layers_.rbegin()->first.second;
}

u64 Descent::next_steps() const { return layers_.empty() ? 0 : layers_.rbegin()->second.steps; }

void Descent::descend(size_t most_bytes, const Pacer& pacer) {
  if (layers_.empty()) return;
  auto top = layers_.extract(std::prev(layers_.end()));
  const PartLayer& layer = top.mapped();
  bool by_vertex = top.key().first > 0;
  auto coder = kind_of(alphabet_).coder(alphabet_, form_);
  Code code;
  PatternGraph whole, part;
  for (u32 number = 0; number < layer.supports.size(); ++number) {
    code_from_text(layer.codes.texts()[number], code);
    alphabet_.spelling.build(code, alphabet_, whole);
    for (u32 gone = 0; gone < (by_vertex ? whole.labels.size() : whole.edges.size()); ++gone) {
      pacer.check();
      by_vertex ? without_vertex(whole, gone, part) : without_edge(whole, gone, part);
      if (part.labels.size() + 1 < whole.labels.size()) continue;
      code = coder->code_of(part);
      if (!code.empty()) add(code, part.labels.size(), layer.supports[number], most_bytes);
    }
  }
  bytes_ -= bytes_in_a_layer(layer.codes.texts().letters.size(), layer.supports.size());
}

}  // namespace oofsg
