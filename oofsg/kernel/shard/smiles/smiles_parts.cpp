#include "shard/smiles/smiles_parts.h"

#include <algorithm>

#include "shard/smiles/smaller_parts.h"

namespace oofsg {
namespace {

// About 8 MB. Most parts of a library are among the first few thousand, and come back quickly.
constexpr size_t kMostPartAnswers = 20'000;
// In larger systems RDKit's search for a Kekulé form may give up, depending on the atoms' order.
constexpr size_t kMostRingsInPart = 8;

// Without @ or @@, which change no label.
void append_flat_atom(std::string& out, const SmilesAtom& atom) {
  if (atom.text.size() == 1) return out.push_back(atom.text[0]);
  size_t start = atom.element.data() + atom.element.size() - atom.text.data(), end = start;
  while (end < atom.text.size() && end < start + 2 && atom.text[end] == '@') ++end;
  if (end > start && atom.text[end] != 'H' && atom.text[end] != ']') end = start;
  out.append(atom.text.substr(0, start)).append(atom.text.substr(end));
}

void append_ring_bond(std::string& out, const WrittenSmiles& smiles, const SmilesBond& bond) {
  bool aromatic = smiles.atoms[bond.first].aromatic() && smiles.atoms[bond.second].aromatic();
  if (bond.symbol != (aromatic ? ':' : '-')) out += bond.symbol;
}

}  // namespace

const PartAnswers::Answer& PartAnswers::find(const std::string& question, const AskAboutPart& ask) {
  if (auto known = answers_.find(question); known != answers_.end()) return known->second;
  Answer answer;
  if (std::optional<PartGraph> graph = ask(question)) {
    for (const std::string& label : graph->first) answer.atom_labels.push_back(labels.add(label));
    for (const auto& [first, second, label] : graph->second) {
      answer.bond_ends.push_back(ends_key(first, second));
      answer.bond_labels.push_back(labels.add(label));
    }
  }
  if (answers_.size() >= kMostPartAnswers) answers_.clear();
  return answers_[question] = std::move(answer);
}

SmilesLabeller::SmilesLabeller(PartAnswers& answers)
    : answers_(answers),
      single_(answers.labels.add("single")),
      double_(answers.labels.add("double")),
      triple_(answers.labels.add("triple")) {}

bool SmilesLabeller::label(std::string_view text, const AskAboutPart& ask) {
  return smiles_.parse(text) && label_parts([&](std::string_view question) {
           std::optional<PartGraph> graph =
               SmilesLabeller(answers_).graph_from_smaller_parts(question, ask);
           return graph ? graph : ask(question);
         });
}

// A new question is labelled like a molecule, as its own parts are mostly known.
std::optional<PartGraph> SmilesLabeller::graph_from_smaller_parts(std::string_view question,
                                                                  const AskAboutPart& ask) {
  if (!smiles_.parse(question) || smiles_.bonds.size() < smiles_.atoms.size()) return std::nullopt;
  std::vector<u32> before = rewrite_in_smaller_parts(smiles_, !answers_.marks_rings);
  if (!label_parts(ask)) return std::nullopt;
  PartGraph graph{std::vector<std::string>(before.size()), {}};
  const auto& texts = answers_.labels.texts();
  for (u32 atom = 0; atom < before.size(); ++atom)
    graph.first[before[atom]] = texts[atom_labels_[atom]];
  for (size_t at = 0; at < bond_labels_.size(); ++at) {
    auto [first, second] =
        std::minmax(before[smiles_.bonds[at].first], before[smiles_.bonds[at].second]);
    graph.second.emplace_back(first, second, texts[bond_labels_[at]]);
  }
  std::sort(graph.second.begin(), graph.second.end());
  return graph;
}

bool SmilesLabeller::label_parts(const AskAboutPart& ask) {
  if (!link_atoms()) return false;
  atom_labels_.resize(links_.size());
  bond_labels_.clear();
  for (const SmilesBond& bond : smiles_.bonds) {
    bond_labels_.push_back(bond.symbol == '=' ? double_ : bond.symbol == '#' ? triple_ : single_);
  }
  for (u32 atom = 0; atom < links_.size(); ++atom) {
    if (links_[atom].place == kNone && !label_part(atom, ask)) return false;
  }
  return true;
}

void SmilesLabeller::add_to(ShardBuilder& builder) {
  shard_labels_.resize(answers_.labels.texts().size(), kNone);
  auto number = [&](u32 label) {
    u32& known = shard_labels_[label];
    return known != kNone ? known : known = builder.label(answers_.labels.texts()[label]);
  };
  for (u32 label : atom_labels_) builder.add_vertex(number(label));
  for (size_t at = 0; at < bond_labels_.size(); ++at) {
    builder.add_edge(smiles_.bonds[at].first, smiles_.bonds[at].second, number(bond_labels_[at]));
  }
}

bool SmilesLabeller::link_atoms() {
  links_.assign(smiles_.atoms.size(), {});
  for (u32 at = 0; at < smiles_.bonds.size(); ++at) {
    const SmilesBond& bond = smiles_.bonds[at];
    u32 order = bond.symbol == '=' ? 2 : bond.symbol == '#' ? 3 : 1;
    for (u32 atom : {bond.first, bond.second}) {
      Links& links = links_[atom];
      if (links.degree == kMaxDegree) return false;
      links.bonds[links.degree++] = at;
      links.valence += order;
      links.multiple += order > 1;
      links.aromatic += bond.symbol == ':' && bond.ring;
    }
  }
  for (u32 atom = 0; atom < links_.size(); ++atom) {
    if (!is_local(atom)) return false;
  }
  // As in c1ccccc1c1ccccc1. Between other atoms than these, such a bond may not end as single.
  auto plain = [&](u32 atom) {
    std::string_view text = smiles_.atoms[atom].text;
    return (text == "c" || text == "n") && links_[atom].degree == 3 && links_[atom].aromatic == 2;
  };
  return std::all_of(smiles_.bonds.begin(), smiles_.bonds.end(), [&](const SmilesBond& bond) {
    return bond.symbol != ':' || bond.ring || (plain(bond.first) && plain(bond.second));
  });
}

// RDKit rewrites the bonds of metals, and those of halogens and of phosphorus by what lies around.
bool SmilesLabeller::is_local(u32 atom) const {
  const Links& links = links_[atom];
  std::string_view element = smiles_.atoms[atom].element;
  if (element.size() == 1) {
    switch (element[0] | ' ') {  // in lower case
      case 'b':
      case 'c':
      case 'n':
      case 'o':
      case 's':
        return true;
      case 'p':
        return links.multiple < 2;
      case 'f':
      case 'i':
        return links.valence < 2;
    }
  }
  if (element == "Cl" || element == "Br") return links.valence < 2;
  return element == "Si" || element == "Se" || element == "se" || links.degree == 0;
}

bool SmilesLabeller::label_part(u32 root, const AskAboutPart& ask) {
  question_.clear();
  question_atoms_ = 0;
  part_atoms_.clear();
  part_closures_.clear();
  write_atom(root);
  if (part_closures_.size() > kMostRingsInPart) return false;
  const PartAnswers::Answer& answer = answers_.find(question_, ask);
  if (answer.atom_labels.size() != question_atoms_) return false;
  for (u32 atom : part_atoms_) {
    const Links& links = links_[atom];
    atom_labels_[atom] = answer.atom_labels[links.place];
    for (u32 i = 0; i < links.degree; ++i) {
      const SmilesBond& bond = smiles_.bonds[links.bonds[i]];
      if (!bond.ring || bond.first != atom) continue;
      u32 key = PartAnswers::ends_key(links.place, links_[bond.second].place);
      auto found = std::lower_bound(answer.bond_ends.begin(), answer.bond_ends.end(), key);
      if (found == answer.bond_ends.end() || *found != key) return false;
      bond_labels_[links.bonds[i]] = answer.bond_labels[found - answer.bond_ends.begin()];
    }
  }
  return true;
}

// The atom, and the atoms of its part that follow it, in the molecule's order.
void SmilesLabeller::write_atom(u32 atom) {
  Links& links = links_[atom];
  links.place = question_atoms_++;
  part_atoms_.push_back(atom);
  append_flat_atom(question_, smiles_.atoms[atom]);
  write_closures(atom);
  write_stubs(atom);
  u32 branches[kMaxDegree], count = 0;
  for (u32 i = 0; i < links.degree; ++i) {
    const SmilesBond& bond = smiles_.bonds[links.bonds[i]];
    if (bond.ring && !bond.closure && bond.first == atom) branches[count++] = links.bonds[i];
  }
  for (u32 i = 0; i < count; ++i) {
    if (i + 1 < count) question_ += '(';
    append_ring_bond(question_, smiles_, smiles_.bonds[branches[i]]);
    write_atom(smiles_.bonds[branches[i]].second);
    if (i + 1 < count) question_ += ')';
  }
}

void SmilesLabeller::write_closures(u32 atom) {
  for (u32 i = 0; i < links_[atom].degree; ++i) {
    u32 at = links_[atom].bonds[i];
    const SmilesBond& bond = smiles_.bonds[at];
    if (!bond.closure) continue;
    if (bond.first == atom) {
      part_closures_.push_back(at);
      append_ring_bond(question_, smiles_, bond);
    }
    auto place = std::find(part_closures_.begin(), part_closures_.end(), at);
    question_ += char('1' + (place - part_closures_.begin()));
  }
}

// Across a multiple bond the element counts: C=O takes an electron from a ring, and C=C does not.
void SmilesLabeller::write_stubs(u32 atom) {
  bool drop = may_drop_substituents(atom);
  for (u32 i = 0; i < links_[atom].degree; ++i) {
    const SmilesBond& bond = smiles_.bonds[links_[atom].bonds[i]];
    bool multiple = bond.symbol == '=' || bond.symbol == '#';
    if (bond.ring || (drop && !multiple)) continue;
    ++question_atoms_;
    if (multiple) {
      std::string_view element = smiles_.atoms[bond.other(atom)].element;
      question_.append({'(', bond.symbol, '[', char(element[0] & ~' ')});  // in upper case
      question_.append(element.substr(1)).append("])");
    } else {
      question_ += "(C)";
    }
  }
}

// Whether hydrogens would take the place of the atom's single bonds to other parts, one for one.
bool SmilesLabeller::may_drop_substituents(u32 atom) const {
  std::string_view text = smiles_.atoms[atom].text;
  const Links& links = links_[atom];
  if (answers_.counts_hydrogens || text.size() > 1) return false;
  if (text[0] == 'c') return links.aromatic == 2 && links.valence == 3;
  return links.valence <= (text[0] == 'C' ? 4u : text[0] == 'N' ? 3u : 0u);
}

}  // namespace oofsg
