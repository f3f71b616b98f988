"""Finds the atoms or bonds that a general label of a taxonomy, such as `halogen`, stands for.

SMARTS has no such labels, so each is written as a list of alternatives, such as `[#9,#17]`.
"""

from functools import lru_cache

from oofsg.base.taxonomy import Taxonomy
from oofsg.chemistry.atoms import (
    ATOMIC_NUMBERS,
    ELEMENT_ONLY,
    Atom,
    Properties,
    atom_of,
    properties_of,
)
from oofsg.chemistry.elements import Elements
from oofsg.chemistry.fragment import RARE_BONDS, USUAL_BONDS, atom_smarts, bond_smarts

_NO_ATOM = "[!*]"


def atoms_under(taxonomy: Taxonomy, label: str, atom_labels: str) -> tuple[list[str], Properties]:
    """The atom labels that `label` stands for, and the properties that those labels determine."""
    members, known = taxonomy.members(label), properties_of(atom_labels)
    if isinstance(taxonomy, Elements) and len(members) > 1:
        known = ELEMENT_ONLY
    return [member for member in members if _is_an_atom(member, known)], known


def bonds_under(taxonomy: Taxonomy, label: str) -> list[str]:
    members = taxonomy.members(label)
    return [bond for bond in (*USUAL_BONDS, *RARE_BONDS) if bond in members]


@lru_cache(1024)
def atom_list(taxonomy: Taxonomy, atom_labels: str, label: str) -> str:
    """Such as `[#9,#17]`. A label with one atom gets the SMARTS that it has without a taxonomy."""
    members, known = atoms_under(taxonomy, label, atom_labels)
    members.sort(key=lambda member: ATOMIC_NUMBERS.get(atom_of(member).element, 0))
    atoms = [atom_smarts(",".join(known), member) for member in members] or [_NO_ATOM]
    # In a list, only & binds more tightly than the comma.
    terms = (atom[1:-1].replace(";", "&") for atom in atoms)
    return atoms[0] if len(atoms) == 1 else f"[{','.join(terms)}]"


@lru_cache(1024)
def bond_list(taxonomy: Taxonomy, label: str) -> str:
    return ",".join(dict.fromkeys(map(bond_smarts, bonds_under(taxonomy, label) or [label])))


def _is_an_atom(label: str, known: Properties) -> bool:
    """Whether molecules that are read with these properties can have the label."""
    atom = atom_of(label)
    is_known = "element" not in known or atom.element in ATOMIC_NUMBERS
    told = Atom(**{name: getattr(atom, name) for name in known})
    return is_known and told.label() == label
