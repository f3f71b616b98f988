// Labels a molecule as RDKit would, by asking RDKit once about each distinct part of molecules.
//
// A part is a ring system, or one atom outside rings. The question about it is a small SMILES: the
// part, and a stub for each bond that leaves it. Valence, aromaticity and hydrogen counts depend on
// nothing further away. The exceptions, such as bonds to metals, are left to RDKit with their whole
// molecule, and so is a molecule with a part whose question gets no answer.
#pragma once

#include <functional>
#include <optional>
#include <tuple>
#include <unordered_map>

#include "shard/shard.h"
#include "shard/smiles/smiles_syntax.h"

namespace oofsg {

// RDKit's graph for a question: a label for each atom, and the bonds sorted by their atoms.
using PartGraph =
    std::pair<std::vector<std::string>, std::vector<std::tuple<u32, u32, std::string>>>;
using AskAboutPart = std::function<std::optional<PartGraph>(std::string_view question)>;

// What RDKit has said so far, under one choice of atom labels.
class PartAnswers {
 public:
  struct Answer {
    std::vector<u32> atom_labels;  // empty if RDKit must see the whole molecule
    std::vector<u32> bond_ends;    // sorted; see `ends_key`
    std::vector<u32> bond_labels;
  };

  // Unless labels count hydrogens, a substituted carbon is asked about as if it bore hydrogen,
  // which makes far fewer questions.
  PartAnswers(bool hydrogens, bool rings) : counts_hydrogens(hydrogens), marks_rings(rings) {}

  // The answer lasts until the next call.
  const Answer& find(const std::string& question, const AskAboutPart& ask);
  static u32 ends_key(u32 first, u32 second) { return first << 16 | second; }

  const bool counts_hydrogens, marks_rings;
  Dictionary labels;

 private:
  std::unordered_map<std::string, Answer> answers_;
};

class SmilesLabeller {
 public:
  explicit SmilesLabeller(PartAnswers& answers);

  // False if the molecule is left to RDKit.
  bool label(std::string_view text, const AskAboutPart& ask);
  bool has_dot() const { return smiles_.has_dot; }
  // Adds the vertices and edges of the last molecule. It must be the same builder each time.
  void add_to(ShardBuilder& builder);

 private:
  // No usual atom has more bonds; SF5 groups have this many.
  static constexpr u32 kMaxDegree = 6;

  struct Links {
    u32 bonds[kMaxDegree];
    u32 degree = 0;
    u32 valence = 0;                 // an aromatic bond counts as 1
    u32 multiple = 0, aromatic = 0;  // numbers of such bonds
    u32 place = kNone;               // among the atoms of its part's question
  };

  std::optional<PartGraph> graph_from_smaller_parts(std::string_view question,
                                                    const AskAboutPart& ask);
  bool label_parts(const AskAboutPart& ask);
  bool link_atoms();
  bool is_local(u32 atom) const;
  bool label_part(u32 root, const AskAboutPart& ask);
  void write_atom(u32 atom);
  void write_closures(u32 atom);
  void write_stubs(u32 atom);
  bool may_drop_substituents(u32 atom) const;

  PartAnswers& answers_;
  const u32 single_, double_, triple_;
  WrittenSmiles smiles_;
  std::vector<Links> links_;
  std::vector<u32> atom_labels_, bond_labels_;  // numbered by `answers_.labels`
  std::vector<u32> shard_labels_;               // the builder's number for each of those

  std::string question_;
  u32 question_atoms_ = 0;
  std::vector<u32> part_atoms_, part_closures_;
};

}  // namespace oofsg
