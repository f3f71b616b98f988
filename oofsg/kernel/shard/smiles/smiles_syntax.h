// Ordinary SMILES as it is written: atoms, bonds, and which bonds lie on rings. No chemistry is
// done here. Whatever is rare or wrong is refused without a reason, and left to RDKit.
#pragma once

#include "base/bytes.h"

namespace oofsg {

// Up to this many atoms `molecule.py` lists a molecule's bonds sorted, as the short cut does.
constexpr size_t kMaxSmilesAtoms = 200;

struct SmilesAtom {
  std::string_view text;     // "Cl", or "[13C@H]" with its brackets
  std::string_view element;  // in lower case if it is written as aromatic
  u32 parent_bond;           // to the atom that it follows, or kNone

  bool aromatic() const { return element[0] >= 'a'; }
};

struct SmilesBond {
  u32 first, second;  // first < second
  char symbol;        // one of - = # :
  bool closure;       // written as a number at both ends
  bool ring;

  u32 other(u32 atom) const { return first + second - atom; }
};

class WrittenSmiles {
 public:
  // The atoms keep views of `text`.
  bool parse(std::string_view text);

  std::vector<SmilesAtom> atoms;
  std::vector<SmilesBond> bonds;  // sorted by their atoms
  bool has_dot = false;

 private:
  struct OpenRing {
    u32 number, atom;
    char symbol;
  };

  bool read_atom(std::string_view text, size_t& at);
  bool read_ring_number(std::string_view text, size_t& at, char symbol);
  bool add_bond(u32 first, u32 second, char symbol, bool closure);
  void mark_rings();
  bool sort_bonds();

  std::vector<u32> branch_points_;
  std::vector<OpenRing> open_rings_;
};

}  // namespace oofsg
