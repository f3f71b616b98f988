// Binds what mining under a taxonomy needs: which labels match which, and which patterns are too
// general to report.
#include "bind/bind.h"
#include "join/general/pins.h"
#include "pattern/general/too_general.h"
#include "shard/vertex_block.h"

namespace oofsg {
namespace {

bool has_ring_mark(std::string_view label) { return !label.empty() && label[0] == kRingMark; }

// What Python's function gives for a label. A ring bond is related only to ring bonds.
std::vector<std::string> related_labels(const nb::callable& relation, std::string_view label) {
  bool is_marked = has_ring_mark(label);
  auto found = nb::cast<std::vector<std::string>>(relation(label.substr(is_marked)));
  for (std::string& each : found) each.insert(0, is_marked, kRingMark);
  return found;
}

template <class Piece>
std::vector<std::string_view> labels_in(const Piece& piece) {
  std::vector<std::string_view> labels;
  for (size_t label = 0; label < piece.labels.size(); ++label) {
    if (!has_ring_mark(piece.labels[label])) labels.push_back(piece.labels[label]);
  }
  return labels;
}

// The ancestors become further labels of the copy, though no vertex or edge has them.
template <class Piece>
Piece with_ancestry(const Piece& piece, const nb::callable& ancestors_of) {
  Piece result = without_gil([&] { return piece; });
  result.ancestry = {};
  Dictionary ancestors;
  std::vector<u32> matching;
  for (u32 label = 0; label < piece.labels.size(); ++label) {
    matching.assign(1, label);
    for (const auto& each : related_labels(ancestors_of, piece.labels[label]))
      matching.push_back(piece.labels.size() + ancestors.add(each));
    result.ancestry.add(matching);
  }
  for (u32 label = 0; label < ancestors.texts().size(); ++label) {
    matching.assign(1, result.labels.size());
    result.ancestry.add(matching);
    result.labels.push_back(ancestors.texts()[label]);
  }
  return result;
}

LabelOrder order_among(const Dictionary& labels, const nb::callable& ancestors_of,
                       const nb::callable& leaves_of) {
  NumberLists ancestors, leaves;
  Dictionary leaf_numbers;
  std::vector<u32> list;
  for (u32 label = 0; label < labels.texts().size(); ++label) {
    list.assign(1, label);
    for (const auto& each : related_labels(ancestors_of, labels.texts()[label])) {
      if (u32 number = labels.find(each); number != kNone) list.push_back(number);
    }
    ancestors.add(list);
    list.clear();
    for (const auto& each : related_labels(leaves_of, labels.texts()[label]))
      list.push_back(leaf_numbers.add(each));
    leaves.add(list);
  }
  return {std::move(ancestors), std::move(leaves)};
}

void generalise_alphabet(Alphabet& alphabet, const nb::callable& ancestors_of,
                         const nb::callable& vertex_leaves, const nb::callable& edge_leaves) {
  generalise(alphabet, {order_among(alphabet.vertex_labels, ancestors_of, vertex_leaves),
                        order_among(alphabet.edge_labels, ancestors_of, edge_leaves)});
}

// How many arcs the block's tiles or network have, at most.
u64 matching_arcs(const Alphabet& alphabet, const VertexBlock& block) {
  require(!block.ancestry.empty() || block.size() == 0, "a block has no ancestry");
  MatchingTypes types(block.labels, block.ancestry, alphabet);
  u64 arcs = 0;
  for (u32 vertex = 0; vertex < block.size(); ++vertex) {
    for (u32 at = block.arc_starts[vertex]; at < block.arc_starts[vertex + 1]; ++at) {
      types.for_each(block.vertex_labels[vertex], block.link(block.arc_links[at]),
                     [&](u32) { ++arcs; });
    }
  }
  return arcs;
}

}  // namespace

void bind_general(nb::module_& module) {
  module.def("labels_in", labels_in<Shard>);
  module.def("labels_in", labels_in<VertexBlock>);
  module.def("with_ancestry", with_ancestry<Shard>);
  module.def("with_ancestry", with_ancestry<VertexBlock>);
  module.def("generalise", generalise_alphabet);
  module.def("matching_arcs", matching_arcs, Unlocked());
  nb::class_<Pins>(module, "Pins")
      .def(nb::init<const Patterns&, u32, u32>(), nb::keep_alive<1, 2>(), Unlocked())
      .def_prop_ro("is_open", &Pins::is_open)
      .def("narrow", &Pins::narrow, Unlocked())
      .def("pinned", &Pins::pinned);
  nb::class_<TooGeneral>(module, "TooGeneral")
      .def(nb::init<const Alphabet&, u32, u32>(), nb::keep_alive<1, 2>())
      .def("add",
           [](TooGeneral& search, const Patterns& patterns, const nb::bytes& mask) {
             without_gil([&, raw = view(mask)] { search.add(patterns, raw); });
           })
      .def(
          "find",
          [](TooGeneral& search, const StopFlag& stop) { return search.find(Pacer(&stop)); },
          Unlocked());
}

}  // namespace oofsg
