"""The label of an atom, and the properties that `--atom-labels` can put into it.

A label is written like the inside of a SMILES bracket, with `;R` for an atom in a ring: `C`, `O-`,
`NH3+`, `cH;R`. Without the element, its place is taken by `A`, or `a` for an aromatic atom.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from oofsg.base.errors import UsageError

PROPERTIES = ("element", "aromatic", "charge", "hydrogens", "ring")
Properties = frozenset[str]
ELEMENT_ONLY: Properties = frozenset({"element"})
ANY_ELEMENT = "A"

_SYMBOLS = """
    * H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se
    Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy
    Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf
    Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og
"""
SYMBOLS = _SYMBOLS.split()
ATOMIC_NUMBERS = {symbol: number for number, symbol in enumerate(SYMBOLS)}

_LABEL = re.compile(r"([A-Za-z*][a-z]?)(H\d*)?([+-]\d*)?(;R)?")


@lru_cache(64)
def properties_of(atom_labels: str) -> Properties:
    """Check the value of --atom-labels."""
    names = atom_labels.lower().replace(",", " ").split()
    for name in names or [atom_labels]:
        if name not in PROPERTIES:
            raise UsageError(
                f"--atom-labels takes any of {', '.join(PROPERTIES)}, joined by commas, "
                f"and not {name!r}."
            )
    return frozenset(names)


class Atom(NamedTuple):
    """What a label says. A property that was not asked for has its default."""

    element: str = ANY_ELEMENT
    aromatic: bool = False
    charge: int = 0
    hydrogens: int = 0
    ring: bool = False

    def label(self) -> str:
        symbol = self.element.lower() if self.aromatic else self.element
        charge = _counted("+" if self.charge > 0 else "-", abs(self.charge))
        return symbol + _counted("H", self.hydrogens) + charge + ";R" * self.ring


@lru_cache(1024)
def atom_of(label: str) -> Atom:
    parts = _LABEL.fullmatch(label)
    if parts is None:
        return Atom(label)
    symbol, hydrogens, charge, ring = parts.groups("")
    sign = -1 if charge.startswith("-") else 1
    return Atom(
        symbol.capitalize(), symbol.islower(), sign * _count(charge), _count(hydrogens), bool(ring)
    )


def _counted(mark: str, count: int) -> str:
    return mark * count if count < 2 else f"{mark}{count}"


def _count(counted: str) -> int:
    return int(counted[1:] or len(counted))
