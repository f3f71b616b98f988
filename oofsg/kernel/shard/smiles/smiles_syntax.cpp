#include "shard/smiles/smiles_syntax.h"

#include <algorithm>

namespace oofsg {
namespace {

constexpr char kImplicitBond = 0;

bool in_span(char letter, char first, char last) { return first <= letter && letter <= last; }
bool among(std::string_view letters, char letter) { return letters.find(letter) != letters.npos; }

// What the last letters were, which decides what may follow.
enum class SmilesAfter { kStart, kAtom, kBranchStart, kBranchEnd };

}  // namespace

bool WrittenSmiles::parse(std::string_view text) {
  atoms.clear();
  bonds.clear();
  branch_points_.clear();
  open_rings_.clear();
  has_dot = false;
  SmilesAfter after = SmilesAfter::kStart;
  u32 previous = kNone;
  for (size_t at = 0; at < text.size();) {
    char letter = text[at];
    if (letter == '(' || letter == ')' || letter == '.') {
      if (after == SmilesAfter::kStart || after == SmilesAfter::kBranchStart) return false;
      ++at;
      if (letter == '(') {
        branch_points_.push_back(previous);
        after = SmilesAfter::kBranchStart;
      } else if (letter == ')') {
        if (branch_points_.empty()) return false;
        previous = branch_points_.back();
        branch_points_.pop_back();
        after = SmilesAfter::kBranchEnd;
      } else {
        if (!branch_points_.empty() || !open_rings_.empty()) return false;
        has_dot = true;
        after = SmilesAfter::kStart;
      }
      continue;
    }
    char symbol = kImplicitBond;
    if (letter < 'A' ? among("-=#:/", letter) : letter == '\\') {
      if (after == SmilesAfter::kStart || ++at == text.size()) return false;
      symbol = letter;
    }
    if (in_span(text[at], '0', '9') || text[at] == '%') {
      if (after != SmilesAfter::kAtom || !read_ring_number(text, at, symbol)) return false;
      continue;
    }
    u32 atom = atoms.size();
    if (atom == kMaxSmilesAtoms || !read_atom(text, at)) return false;
    if (after != SmilesAfter::kStart) {
      atoms[atom].parent_bond = bonds.size();
      if (!add_bond(previous, atom, symbol, false)) return false;
    }
    previous = atom;
    after = SmilesAfter::kAtom;
  }
  bool whole = after != SmilesAfter::kStart && branch_points_.empty() && open_rings_.empty();
  if (whole) mark_rings();
  return whole && sort_bonds();
}

// Only the element is read from brackets. RDKit sees the rest, and so checks it.
bool WrittenSmiles::read_atom(std::string_view text, size_t& at) {
  std::string_view atom = text.substr(at, 2), element;
  if (atom[0] == '[') {
    size_t end = text.find(']', at), start = at + 1;
    if (end == text.npos) return false;
    atom = text.substr(at, end + 1 - at);
    for (char letter : atom.substr(1, atom.size() - 2)) {
      bool plain = in_span(letter, '@', 'Z') || in_span(letter, 'a', 'z');
      if (!plain && !in_span(letter, '0', ':') && letter != '+' && letter != '-') return false;
    }
    while (in_span(text[start], '0', '9')) ++start;
    if (!in_span(text[start], 'A', 'Z') && !in_span(text[start], 'a', 'z')) return false;
    element = text.substr(start, in_span(text[start + 1], 'a', 'z') ? 2 : 1);
  } else {
    if (atom != "Cl" && atom != "Br") atom = atom.substr(0, 1);
    if (!among("cCONnFSsoBIPpb", atom[0])) return false;
    element = atom;
  }
  atoms.push_back({atom, element, kNone});
  at += atom.size();
  return true;
}

bool WrittenSmiles::read_ring_number(std::string_view text, size_t& at, char symbol) {
  u32 number = text[at++] - '0', atom = atoms.size() - 1;
  if (text[at - 1] == '%') {
    if (at + 2 > text.size() || !in_span(text[at], '1', '9') || !in_span(text[at + 1], '0', '9')) {
      return false;
    }
    number = 10 * (text[at] - '0') + (text[at + 1] - '0');
    at += 2;
  }
  auto open = std::find_if(open_rings_.begin(), open_rings_.end(),
                           [&](const OpenRing& ring) { return ring.number == number; });
  if (open == open_rings_.end()) {
    open_rings_.push_back({number, atom, symbol});
    return true;
  }
  OpenRing ring = *open;
  open_rings_.erase(open);
  if (ring.atom == atom || (symbol && ring.symbol && symbol != ring.symbol)) return false;
  return add_bond(ring.atom, atom, symbol ? symbol : ring.symbol, true);
}

bool WrittenSmiles::add_bond(u32 first, u32 second, char symbol, bool closure) {
  bool aromatic = atoms[first].aromatic() && atoms[second].aromatic();
  if (symbol == '/' || symbol == '\\') {
    if (aromatic) return false;
    symbol = '-';
  }
  if (symbol == ':' && !aromatic) return false;
  if (symbol == kImplicitBond) symbol = aromatic ? ':' : '-';
  bonds.push_back({first, second, symbol, closure, closure});
  return true;
}

// The other bonds form a forest, in which a closure makes a ring of the path between its ends.
void WrittenSmiles::mark_rings() {
  for (const SmilesBond& closure : bonds) {
    if (!closure.closure) continue;
    for (u32 a = closure.first, b = closure.second; a != b;) {
      u32& later = a > b ? a : b;
      SmilesBond& step = bonds[atoms[later].parent_bond];
      step.ring = true;
      later = step.first;
    }
  }
}

// False if two bonds join the same atoms.
bool WrittenSmiles::sort_bonds() {
  auto ends = [](const SmilesBond& bond) { return std::pair(bond.first, bond.second); };
  std::sort(bonds.begin(), bonds.end(), [&](auto& a, auto& b) { return ends(a) < ends(b); });
  for (u32 at = 0; at < bonds.size(); ++at) {
    if (at && ends(bonds[at - 1]) == ends(bonds[at])) return false;
    if (!bonds[at].closure) atoms[bonds[at].second].parent_bond = at;
  }
  return true;
}

}  // namespace oofsg
