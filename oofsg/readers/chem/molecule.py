"""Parses one molecule with RDKit, from SMILES, InChI, a molfile or MOL2.

Only those steps of sanitising are run that can change a label or reject a molecule. A molecule that
fails them is kept as written. A text that cannot be parsed, or a molecule beyond the limits on
atoms and rings, raises `InputError`.
"""

import re
from collections.abc import Callable
from enum import IntEnum
from functools import cache, partial
from itertools import accumulate
from typing import Any

from oofsg.base.errors import InputError, need
from oofsg.readers.chem.long_rings import ring_sizes
from oofsg.readers.core.plugin import quoted

Mol = Any  # rdkit.Chem.Mol

MAX_ATOMS = 10_000
MAX_RING = 1_400  # atoms; RDKit takes about 32 n² bytes for each ring of n, so squares add up
MAX_SMILES = 1 << 20  # characters, which leaves room for the coordinates of CXSMILES
MAX_RECORD = 1 << 22  # characters for one molecule of an SDF or MOL2 file
INCHI = "InChI="
IN_SPACE = " " * 20 + "3D"  # A molfile whose second line is this says that it is no drawing.
_ATOM = re.compile(r"\[[^\[\]]*\]|[BCNOSPFIbcnosp*]")
_LOG_PREFIX = re.compile(r"^\[[\d:]+\] *(SMILES Parse Error: |ERROR: )?")
# The steps of sanitising that can change a label or reject a molecule. The other steps, and
# stereochemistry, would double the time.
_PERCEPTION = [
    "CLEANUP",
    "CLEANUP_ORGANOMETALLICS",
    "PROPERTIES",
    "SYMMRINGS",
    "KEKULIZE",
    "FINDRADICALS",
    "SETAROMATICITY",
    "ADJUSTHS",
]


class Notation(IntEnum):
    LINE = 0  # SMILES or InChI
    MOLFILE = 1
    MOL2 = 2


class _Toolkit:
    """RDKit, and what is looked up in it once."""

    def __init__(self) -> None:
        self.chem = chem = need("rdkit.Chem", "chem", "Reading molecules")
        self.logs = need("rdkit.rdBase", "chem", "Reading molecules")
        self.steps = sum(int(getattr(chem, f"SANITIZE_{step}")) for step in _PERCEPTION)
        self.smiles = chem.SmilesParserParams()
        self.smiles.sanitize = self.smiles.removeHs = self.smiles.parseName = False


toolkit = cache(_Toolkit)


def mol_of_text(text: str, notation: Notation = Notation.LINE) -> tuple[Mol, bool]:
    """The molecule as it is mined, and whether it passed RDKit's checks or is kept as written."""
    if notation == Notation.LINE:
        return _mol_of_inchi(text) if text.startswith(INCHI) else mol_of_smiles(text)
    chem = toolkit().chem
    read = chem.MolFromMolBlock if notation == Notation.MOLFILE else chem.MolFromMol2Block
    parse = partial(read, text, sanitize=False, removeHs=False)
    if found := _perceived(parse):
        return found
    raise InputError(f"RDKit cannot read the molecule that starts here{_complaint(parse)}")


def mol_of_smiles(text: str) -> tuple[Mol, bool]:
    rdkit = toolkit()
    if not text:
        raise InputError("the SMILES is empty")
    if not text.isascii():  # RDKit would drop such characters at either end
        raise InputError(f"{quoted(text)} is not valid SMILES: it has a character outside ASCII")
    if len(text) > MAX_ATOMS:  # RDKit takes 400 bytes for each atom, before it can be asked
        _check_length(text)
        _check_atoms(len(_ATOM.findall(text.partition(" ")[0])))
    parse = partial(rdkit.chem.MolFromSmiles, text, rdkit.smiles)
    if found := _perceived(parse):
        return found
    raise InputError(f"{quoted(text)} is not valid SMILES{_complaint(parse)}")


def _check_length(text: str) -> None:
    if len(text) > MAX_SMILES:
        raise InputError(
            f"the molecule's text is longer than the limit of {MAX_SMILES:,} characters"
        )


def _check_atoms(atoms: int) -> None:
    if atoms > MAX_ATOMS:
        raise InputError(f"the molecule has {atoms:,} atoms, and the limit is {MAX_ATOMS:,}")


def _mol_of_inchi(text: str) -> tuple[Mol, bool]:
    _check_length(text)
    parse = partial(toolkit().chem.MolFromInchi, text, sanitize=False, removeHs=False)
    if text.isascii() and (found := _perceived(parse)):
        return found
    raise InputError(f"{quoted(text)} is not a valid InChI")


def mol_of_mol(mol: Mol) -> tuple[Mol, bool]:
    """As `mol_of_text`, for a caller's molecule, which is left unchanged."""
    found = _perceived(partial(toolkit().chem.Mol, mol, True))
    assert found
    return found


def _perceived(make: Callable[[], Mol]) -> tuple[Mol, bool] | None:
    rdkit = toolkit()
    with rdkit.logs.BlockLogs():
        try:
            mol = make()
        except (ValueError, RuntimeError):
            return None
        if mol is None:
            return None
        _check_atoms(mol.GetNumAtoms())
        _check_rings(mol)
        try:
            rdkit.chem.SanitizeMol(mol, rdkit.steps)
        except (ValueError, RuntimeError):
            mol = make()  # afresh, as the failed attempt has changed bonds
            mol.UpdatePropertyCache(strict=False)
            rdkit.chem.FastFindRings(mol)
            return mol, False
    return mol, True


def _check_rings(mol: Mol) -> None:
    if mol.GetNumAtoms() <= MAX_RING:
        return
    atoms = map(mol.GetAtomWithIdx, range(mol.GetNumAtoms()))
    sizes = ring_sizes([[other.GetIdx() for other in atom.GetNeighbors()] for atom in atoms])
    if any(total > MAX_RING**2 for total in accumulate(size**2 for size in sizes)):
        raise InputError(
            f"the molecule's rings are larger than the limit, which is one of {MAX_RING:,} atoms, "
            f"or a hundred of {MAX_RING // 10}"
        )


def _complaint(parse: Callable[[], Mol]) -> str:
    """RDKit's reason for refusing a text, which it only logs."""
    logs = toolkit().logs
    if not hasattr(logs, "CaptureErrorLog"):  # before RDKit 2026.03
        return ""
    with logs.BlockLogs():
        logs.EnableLog("rdApp.error")
        with logs.CaptureErrorLog() as log:
            try:
                parse()
            except (ValueError, RuntimeError) as error:
                return ": " + " ".join(str(error).split())[:100]
        logs.DisableLog("rdApp.error")
    reason = _LOG_PREFIX.sub("", log.messages.partition("\n")[0])
    reason = re.split(r" while parsing| for input", reason)[0][:100]
    return f": {reason}" if reason else ""
