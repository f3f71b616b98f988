#include "shard/smiles/smaller_parts.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

namespace oofsg {
namespace {

constexpr u32 kRoundsOfRanking = 5;  // An atom's rank reflects what lies within so many bonds.

class PartRewriter {
 public:
  explicit PartRewriter(WrittenSmiles& smiles)
      : atoms_(smiles.atoms), bonds_(smiles.bonds), bonds_at_(atoms_.size()) {
    for (u32 bond = 0; bond < bonds_.size(); ++bond) {
      for (u32 atom : {bonds_[bond].first, bonds_[bond].second}) bonds_at_[atom].push_back(bond);
    }
  }

  // Does nothing unless the rings that are left are sure to keep their labels.
  void open_saturated_rings() {
    std::vector<SmilesBond> before = bonds_;
    for (SmilesBond& bond : bonds_) {
      bond.ring =
          bond.ring && !is_saturated_carbon(bond.first) && !is_saturated_carbon(bond.second);
    }
    for (SmilesBond& bond : bonds_) {
      if (!std::exchange(bond.ring, false)) continue;
      bond.ring =
          reach(bond.first, [](const SmilesBond& next, u32) { return next.ring; })[bond.second];
    }
    if (!are_cuts_harmless(before) || !are_cores_fused_by_bonds()) bonds_ = before;
  }

  std::vector<u32> put_in_order() {
    rank_atoms();
    std::vector<u32> roots(atoms_.size());
    std::iota(roots.begin(), roots.end(), 0);
    std::sort(roots.begin(), roots.end(), [&](u32 a, u32 b) { return ranks_[a] < ranks_[b]; });
    places_.assign(atoms_.size(), kNone);
    for (SmilesBond& bond : bonds_) bond.closure = bond.ring;
    for (u32 root : roots) {
      if (places_[root] == kNone) visit(root);
    }
    std::vector<SmilesAtom> before = atoms_;
    for (u32 place = 0; place < order_.size(); ++place) atoms_[place] = before[order_[place]];
    for (SmilesBond& bond : bonds_) {
      std::tie(bond.first, bond.second) = std::minmax(places_[bond.first], places_[bond.second]);
    }
    std::sort(bonds_.begin(), bonds_.end(), [](const SmilesBond& a, const SmilesBond& b) {
      return std::pair(a.first, a.second) < std::pair(b.first, b.second);
    });
    return order_;
  }

 private:
  bool is_saturated_carbon(u32 atom) const {
    const std::vector<u32>& own = bonds_at_[atom];
    std::string_view text = atoms_[atom].text;
    return (text == "C" || (text == "[CH]" && own.size() == 3) ||
            (text == "[C]" && own.size() == 4)) &&
           std::all_of(own.begin(), own.end(), [&](u32 at) { return bonds_[at].symbol == '-'; });
  }

  bool is_in_a_ring(u32 atom) const {
    const std::vector<u32>& own = bonds_at_[atom];
    return std::any_of(own.begin(), own.end(), [&](u32 at) { return bonds_[at].ring; });
  }

  // The atoms that can be reached by the bonds that `may_take(bond, from)` accepts.
  template <class MayTake>
  std::vector<bool> reach(u32 start, MayTake may_take) const {
    std::vector<bool> reached(atoms_.size());
    reached[start] = true;
    for (std::vector<u32> waiting{start}; !waiting.empty();) {
      u32 atom = waiting.back();
      waiting.pop_back();
      for (u32 at : bonds_at_[atom]) {
        u32 next = bonds_[at].other(atom);
        if (reached[next] || !may_take(bonds_[at], atom)) continue;
        reached[next] = true;
        waiting.push_back(next);
      }
    }
    return reached;
  }

  // What a multiple bond gives to an aromatic ring depends on whether it lies on a ring itself.
  bool are_cuts_harmless(const std::vector<SmilesBond>& before) const {
    for (u32 at = 0; at < bonds_.size(); ++at) {
      const SmilesBond& bond = bonds_[at];
      if (bond.ring == before[at].ring || bond.symbol == '-') continue;
      if (bond.symbol == ':' || is_in_a_ring(bond.first) || is_in_a_ring(bond.second)) return false;
    }
    return true;
  }

  // A bridge over a core could make other rings the smallest. So each piece of the rest may meet a
  // core only at one atom, or at the two of one bond.
  bool are_cores_fused_by_bonds() const {
    std::vector<bool> is_checked(atoms_.size());
    for (u32 root = 0; root < atoms_.size(); ++root) {
      if (is_checked[root] || !is_in_a_ring(root)) continue;
      std::vector<bool> core = reach(root, [](const SmilesBond& bond, u32) { return bond.ring; });
      for (const SmilesBond& bond : bonds_) {
        for (u32 atom : {bond.first, bond.second}) {
          if (!core[atom]) continue;
          is_checked[atom] = true;
          if (!core[bond.other(atom)] && !meets_at_one_bond(core, bond.other(atom))) return false;
        }
      }
    }
    return true;
  }

  bool meets_at_one_bond(const std::vector<bool>& core, u32 outside) const {
    std::vector<bool> piece =
        reach(outside, [&](const SmilesBond&, u32 from) { return !core[from]; });
    auto is_met = [&](u32 atom) { return core[atom] && piece[atom]; };
    u32 met = 0;
    for (u32 atom = 0; atom < atoms_.size(); ++atom) met += is_met(atom);
    auto joins_them = [&](const SmilesBond& bond) {
      return is_met(bond.first) && is_met(bond.second);
    };
    return met == 1 || (met == 2 && std::any_of(bonds_.begin(), bonds_.end(), joins_them));
  }

  // Only what a part's question shows may count, or equal questions would get different orders.
  void rank_atoms() {
    auto mixed = [](u64 value) { return (value ^ value >> 29) * 0x9E3779B97F4A7C15; };
    for (const SmilesAtom& atom : atoms_) {
      ranks_.push_back(std::accumulate(atom.text.begin(), atom.text.end(), u64{1},
                                       [&](u64 sum, char letter) { return mixed(sum + letter); }));
    }
    for (u32 round = 0; round < kRoundsOfRanking; ++round) {
      std::vector<u64> before = ranks_;
      for (const SmilesBond& bond : bonds_) {
        if (!bond.ring && bond.symbol == '-') continue;
        for (u32 atom : {bond.first, bond.second}) {
          ranks_[atom] += mixed(mixed(bond.ring ? before[bond.other(atom)] : 0) + bond.symbol);
        }
      }
    }
  }

  void visit(u32 atom) {
    places_[atom] = order_.size();
    order_.push_back(atom);
    std::vector<u32>& own = bonds_at_[atom];
    auto rank = [&](u32 at) { return ranks_[bonds_[at].other(atom)]; };
    std::sort(own.begin(), own.end(), [&](u32 a, u32 b) { return rank(a) < rank(b); });
    for (u32 at : own) {
      u32 next = bonds_[at].other(atom);
      if (!bonds_[at].ring || places_[next] != kNone) continue;
      bonds_[at].closure = false;
      visit(next);
    }
  }

  std::vector<SmilesAtom>& atoms_;
  std::vector<SmilesBond>& bonds_;
  std::vector<std::vector<u32>> bonds_at_;  // per atom
  std::vector<u64> ranks_;
  std::vector<u32> order_, places_;  // the atoms in their new order, and the place of each in it
};

}  // namespace

std::vector<u32> rewrite_in_smaller_parts(WrittenSmiles& smiles, bool may_open_rings) {
  PartRewriter rewriter(smiles);
  if (may_open_rings) rewriter.open_saturated_rings();
  return rewriter.put_in_order();
}

}  // namespace oofsg
