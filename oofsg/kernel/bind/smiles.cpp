// Packs molecules into a shard: straight from SMILES where that is safe, and else as RDKit's
// graphs.
#include "bind/bind.h"
#include "shard/smiles/smiles_parts.h"
#include "shard/tve_labels.h"

namespace oofsg {
namespace {

// Nothing if the text is not valid Unicode, or could not be a name.
std::optional<std::string_view> storable_text(const nb::str& text) {
  Py_ssize_t size;
  const char* letters = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
  if (!letters) PyErr_Clear();
  if (!letters || size_t(size) > kMaxLabel / 4 || std::memchr(letters, 0, size)) return {};
  return std::string_view(letters, size);
}

class MoleculePacker {
 public:
  MoleculePacker(PartAnswers& answers, nb::callable ask, bool mixtures)
      : labeller_(answers),
        ask_([ask](std::string_view question) {
          return nb::cast<std::optional<PartGraph>>(ask(question));
        }),
        mixtures_(mixtures) {}

  // False, with nothing added, if the molecule is left to the caller.
  bool add_smiles(const nb::str& name, const nb::str& graph_class, const nb::str& smiles) {
    auto title = storable_text(name), category = storable_text(graph_class);
    auto text = storable_text(smiles);
    if (!title || !category || !text || !labeller_.label(*text, ask_)) return false;
    if (labeller_.has_dot() && !mixtures_) return false;
    labeller_.add_to(builder_);
    builder_.end_graph(*title, *category, nullptr);
    return true;
  }

  void add_graph(std::string_view name, std::string_view graph_class,
                 const std::vector<std::string_view>& vertex_ids,
                 const std::vector<std::string_view>& vertex_labels,
                 const std::vector<std::tuple<u32, u32, std::string_view>>& edges) {
    Texts ids;
    bool counted = true;
    for (std::string_view id : vertex_ids) {
      counted = counted && id == std::to_string(ids.size());
      ids.push_back(id);
    }
    for (std::string_view text : vertex_labels) builder_.add_vertex(builder_.label(text));
    for (auto [a, b, text] : edges) builder_.add_edge(a, b, builder_.label(text));
    builder_.end_graph(name, graph_class, counted ? nullptr : &ids);
  }

  size_t size() const { return builder_.size(); }
  nb::bytes finish() { return to_bytes(builder_.finish()); }

 private:
  ShardBuilder builder_;
  SmilesLabeller labeller_;
  AskAboutPart ask_;
  bool mixtures_;  // whether a SMILES with dots is kept whole
};

// The bonds in RDKit's matrix of bond orders, sorted, with the name that `names` has for twice the
// order. Nothing if there are not so many `bonds`, each at both of its ends and with a name.
std::optional<nb::list> bonds_in_matrix(const nb::bytes& matrix, size_t atoms, size_t bonds,
                                        const nb::tuple& names) {
  require(atoms <= 0xFFFF && matrix.size() == atoms * atoms * sizeof(double), "no such matrix");
  nb::list found;
  size_t ends = 0;
  for (size_t cell = 0; cell < atoms * atoms; ++cell) {
    double order;
    std::memcpy(&order, matrix.c_str() + cell * sizeof order, sizeof order);
    if (order == 0) continue;
    ++ends;
    if (cell / atoms >= cell % atoms) continue;
    size_t twice = order > 0 && 2 * order < names.size() ? 2 * order : 0;
    if (twice != 2 * order || names[twice].is_none()) return {};
    found.append(nb::make_tuple(cell / atoms, cell % atoms, names[twice]));
  }
  if (ends != 2 * bonds) return {};
  return found;
}

}  // namespace

void bind_smiles(nb::module_& module) {
  module.def("bonds_in_matrix", bonds_in_matrix);
  nb::class_<PartAnswers>(module, "PartAnswers")
      .def(nb::init<bool, bool>(), "hydrogens"_a, "rings"_a);
  nb::class_<MoleculePacker>(module, "MoleculePacker")
      .def(nb::init<PartAnswers&, nb::callable, bool>(), "answers"_a, "ask"_a, "mixtures"_a,
           nb::keep_alive<1, 2>())
      .def("add_smiles", &MoleculePacker::add_smiles)
      .def("add_graph", &MoleculePacker::add_graph)
      .def("__len__", &MoleculePacker::size)
      .def("finish", &MoleculePacker::finish);
}

}  // namespace oofsg
