#include "search/disjoint/single_edges.h"

namespace oofsg {

std::string rows_with_enough_pairs(std::string_view census, u64 threshold) {
  Writer out;
  for (Reader in(census); !in.done();) {
    // In a census of images, the two counts are the vertices at either end of an edge.
    CensusRow row = CensusRow::read(in);
    if (row.key[0] == kVertexTag || row.graphs * row.occurrences >= threshold) row.write(out);
  }
  return std::move(out.data);
}

std::vector<u32> single_edge_types(const Alphabet& alphabet) {
  std::vector<u32> found;
  for (u32 number = 0; number < alphabet.edge_types(); ++number) {
    const Type& type = alphabet.types[number];
    if (alphabet.direction == Direction::kGiven ? type.link % 2 == 0 : number <= type.reverse)
      found.push_back(number);
  }
  return found;
}

std::string settled_census(const Alphabet& alphabet, const std::vector<u64>& supports,
                           u64 threshold) {
  std::vector<u32> numbers = single_edge_types(alphabet);
  require(numbers.size() == supports.size(), "supports of other edges");
  const Texts &labels = alphabet.vertex_labels.texts(), &links = alphabet.edge_labels.texts();
  std::vector<u8> label_is_used(labels.size()), link_is_used(links.size());
  Writer out;
  for (size_t at = 0; at < numbers.size(); ++at) {
    if (supports[at] < threshold) continue;
    const Type& type = alphabet.types[numbers[at]];
    label_is_used[type.source] = label_is_used[type.target] = link_is_used[type.link / 2] = 1;
    std::string key =
        edge_key(!type.joins, labels[type.source], links[type.link / 2], labels[type.target]);
    CensusRow{supports[at], type.occurrences, key}.write(out);
  }
  for (u32 label = 0; label < labels.size(); ++label) {
    const Type& lone = alphabet.types[alphabet.vertex_type(label)];
    if (label_is_used[label] || lone.support >= threshold)
      CensusRow{lone.support, lone.occurrences, kVertexTag + std::string(labels[label])}.write(out);
  }
  for (u32 link = 0; link < links.size(); ++link) {
    if (link_is_used[link])
      CensusRow{link + 1, link + 1, kEdgeLabelTag + std::string(links[link])}.write(out);
  }
  return std::move(out.data);
}

}  // namespace oofsg
