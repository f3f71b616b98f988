"""Writes a pattern of molecules as a SMARTS that matches wherever the pattern does.

The SMARTS of an atom states only what the atom's label records, so by default charges, hydrogens
and the atom's aromaticity play no part. Every bond is spelled out, so that a single bond never
matches an aromatic one.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

from oofsg import _kernel
from oofsg.base.code_text import Notation
from oofsg.base.graph import Edge
from oofsg.chemistry.atoms import ATOMIC_NUMBERS, atom_of, properties_of

_BONDS = {"single": "-", "double": "=", "triple": "#", "quadruple": "$", "aromatic": ":"}
USUAL_BONDS = tuple(_BONDS)
_RARE_BONDS = """
    dative unspecified zero hydrogen ionic other threecenter dativeone dativel dativer quintuple
    hextuple oneandahalf twoandahalf threeandahalf fourandahalf fiveandahalf
"""
RARE_BONDS = tuple(_RARE_BONDS.split())  # RDKit's other types
# For dative bonds, as -> would match one direction only, and for types that SMARTS cannot name.
_OTHER_BOND = "!-!=!#!$!:"


@dataclass(frozen=True)
class Fragment:
    """A connected pattern, with what is needed to read its labels as chemistry."""

    vertex_labels: Sequence[str]
    edges: Sequence[Edge]
    atom_labels: str = "element"  # as the molecules were read
    chain_bonds: Collection[int] = ()  # places in `edges` of those that match no bond in a ring
    # Under a taxonomy, these have the SMARTS of each label.
    atom_lists: Mapping[str, str] | None = None
    bond_lists: Mapping[str, str] | None = None

    def smarts(self) -> str:
        bonds = [(a, b, self._bond(place)) for place, (a, b, _) in enumerate(self.edges)]
        notation = smarts_notation(self.atom_labels)._replace(edge=str)
        if self.atom_lists:
            notation = notation._replace(vertex=self.atom_lists.__getitem__)
        return notation.text(self.vertex_labels, bonds)

    def _bond(self, place: int) -> str:
        label = self.edges[place][2]
        text = self.bond_lists[label] if self.bond_lists else bond_smarts(label)
        return text + ";" * ("," in text) + "!@" if place in self.chain_bonds else text


def smarts_notation(atom_labels: str, all_rings: bool = False) -> Notation:
    """With `all_rings`, the chain bonds are those that lie on no cycle of the pattern."""
    syntax = _kernel.Syntax.smarts_of_rings if all_rings else _kernel.Syntax.smarts
    return Notation(syntax, partial(atom_smarts, atom_labels), bond_smarts)


def bond_smarts(label: str) -> str:
    return _BONDS.get(label, _OTHER_BOND)


@lru_cache(1024)
def atom_smarts(atom_labels: str, label: str) -> str:
    atom, known = atom_of(label), properties_of(atom_labels)
    terms = [f"#{ATOMIC_NUMBERS[atom.element]}" if "element" in known else "!#1"]
    if "aromatic" in known:
        terms.append("a" if atom.aromatic else "A")
    if "hydrogens" in known:
        terms.append(f"H{atom.hydrogens}")
    if "charge" in known:
        terms[-1] += f"&{atom.charge:+}"  # after a semicolon, a spreadsheet might see a formula
    if "ring" in known:
        terms.append("R" if atom.ring else "R0")
    return f"[{';'.join(terms)}]"
