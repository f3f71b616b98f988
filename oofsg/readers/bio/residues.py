"""Labels the residues of a structure, and picks the atoms at which their distances are measured.

A modified residue is labelled as the standard residue that it derives from, according to the file's
own records or gemmi's table. Selenocysteine counts as C, pyrrolysine as K, and force-field names
such as HID as their amino acids. The nucleotides of RNA are rA, rC, rG and rU, since A, C and G are
amino acids.
"""

import re
from typing import Any

from oofsg.readers.bio.contacts import Point, Residue

UNKNOWN = "X"
UNKNOWN_NUCLEOTIDE = "rN"
NUCLEOTIDES = ("rA", "rC", "rG", "rU")

# The classes of Tabei, Okanohara, Hirose and Tsuda, "LGM: Mining Frequent Subgraphs from Linear
# Graphs", section 6.1.
CLASSES = {
    "aliphatic": "AVLIMC",
    "aromatic": "FWYH",
    "polar": "STNQ",
    "positive": "KR",
    "negative": "DE",
    "special": "GP",
}
CLASS_OF = {letter: name for name, letters in CLASSES.items() for letter in letters}
# Selenocysteine, pyrrolysine, and the names that force fields give to states of protonation.
PARENTS = {
    **dict.fromkeys(["HID", "HIE", "HIP", "HSD", "HSE", "HSP"], "HIS"),
    **dict.fromkeys(["SEC", "CYX", "CYM"], "CYS"),
    **dict.fromkeys(["PYL", "LYN"], "LYS"),
    "ASH": "ASP",
    "GLH": "GLU",
}
# AMBER marks the ends of a chain, and CHARMM has one name for a base in RNA and DNA.
_FORCE_FIELD_BASE = re.compile(r"R?([ACGU])[35N]?|(A)DE|(C)YT|(G)UA|(U)R[AI]")
_HYDROGEN = re.compile(r"\d*H")
# The second set has the names that force fields give to the oxygens at a chain's end.
_BACKBONE = {"N", "CA", "C", "O", "OXT"} | {"OT1", "OT2", "OC1", "OC2", "O1", "O2"}
_OF_BASE = re.compile(r"[CNOS]\d+|[CN]M\d|C\dM")  # The sugar's atoms have a prime.
_SUGAR = "C1'"


def amino_acid_of(residue: Any, parents: dict[str, str]) -> str | None:
    """The letter of the amino acid or its parent; None if this is no amino acid."""
    import gemmi

    known = gemmi.find_tabulated_residue(parents.get(residue.name, residue.name))
    if known and known.is_amino_acid():
        letter: str = known.one_letter_code.upper()
        return letter if letter in CLASS_OF else UNKNOWN
    return UNKNOWN if {"N", "CA", "C"} <= {atom.name for atom in residue} else None


def nucleotide_of(residue: Any, parents: dict[str, str]) -> str | None:
    """The label of the nucleotide or its parent; None unless it is of RNA and has its C1'."""
    import gemmi

    atoms = _atoms_of(residue)
    if _SUGAR not in atoms:
        return None
    name = parents.get(residue.name, residue.name)
    known = gemmi.find_tabulated_residue(name)
    if known and known.kind == gemmi.ResidueKind.RNA:
        label = f"r{known.one_letter_code.upper()}"
        return label if label in NUCLEOTIDES else UNKNOWN_NUCLEOTIDE
    if "O2'" not in atoms:
        return None
    base = _FORCE_FIELD_BASE.fullmatch(name)
    return f"r{base[base.lastindex or 0]}" if base else UNKNOWN_NUCLEOTIDE


def is_nucleotide(letter: str) -> bool:
    return letter.startswith("r")


def measured(residue: Any, letter: str, contacts: str) -> Residue:
    """A residue without the atoms that --contacts asks for is measured at its Cα or C1'."""
    atoms = _atoms_of(residue)
    if is_nucleotide(letter):
        centre, link = _SUGAR, ("P", "O3'")
        first = "N9" if "N9" in atoms else "N1"
    else:
        centre, link, first = "CA", ("N", "C"), "CB"
    if contacts == "heavy":
        chosen = [centre, *(name for name in atoms if name != centre and is_heavy(atoms[name]))]
    elif contacts == "side-chain":
        chosen = [name for name in atoms if _is_side_chain(name, letter) and is_heavy(atoms[name])]
    else:
        chosen = [first] if contacts == "cb" and first in atoms else []
    points = [position_of(atoms[name]) for name in chosen or [centre]]
    if contacts == "side-chain":
        x, y, z = (sum(values) / len(points) for values in zip(*points, strict=True))
        points = [(x, y, z)]
    start, end = (position_of(atoms[name]) if name in atoms else None for name in link)
    number = str(residue.seqid).strip()
    return Residue(residue.seqid.num, number, letter, points, start, end, residue.name)


def is_heavy(atom: Any) -> bool:
    """Without its element column, a file's HG21 or HE would be mercury or helium by position."""
    return not atom.is_hydrogen() and not _HYDROGEN.match(atom.name)


def position_of(atom: Any) -> Point:
    x, y, z = atom.pos.tolist()
    return x, y, z


def _atoms_of(residue: Any) -> dict[str, Any]:
    """Of atoms with one name, the first is used. Old files write a prime as a star."""
    return {atom.name.replace("*", "'"): atom for atom in reversed(list(residue))}


def _is_side_chain(atom: str, letter: str) -> bool:
    return bool(_OF_BASE.fullmatch(atom)) if is_nucleotide(letter) else atom not in _BACKBONE
