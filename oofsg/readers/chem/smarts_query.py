"""Reads a query in SMARTS, whose atoms and bonds may be lists, as in `[F,Cl,Br,I]c1ccccc1`.

RDKit splits the query into atoms and bonds, whose texts become the labels of a graph.
`chemistry/conditions.py` decides which labels of the molecules each text matches.
"""

from typing import Any

from oofsg.base.errors import InputError
from oofsg.base.graph import Graph
from oofsg.chemistry.atoms import properties_of
from oofsg.chemistry.conditions import ON_A_RING, condition_of, tests_in
from oofsg.chemistry.open_atoms import LISTS
from oofsg.readers.chem.molecule import MAX_ATOMS, toolkit
from oofsg.readers.core.plugin import quoted

_KNOWN = "elements, #n, *, a, A, Hn, charges, R and R0, joined by ! & , and ;"


def graph_of_smarts(text: str, atom_labels: str) -> Graph | None:
    """None if the text is no SMARTS."""
    rdkit = toolkit()
    if not text.isascii() or len(text) > 100 * MAX_ATOMS:
        return None
    with rdkit.logs.BlockLogs():
        mol = rdkit.chem.MolFromSmarts(text, mergeHs=True)
    if mol is None or not mol.GetNumAtoms():
        return None
    rdkit.chem.FastFindRings(mol)
    atoms = [_checked(f"[{_inside(atom.GetSmarts())}]") for atom in mol.GetAtoms()]
    edges = [
        (bond.GetBeginAtomIdx(), bond.GetEndAtomIdx(), _checked(_bond(bond, atoms)))
        for bond in mol.GetBonds()
    ]
    return Graph(LISTS + atom_labels, [""] * len(atoms), atoms, edges)


def ignored_in(query: Graph, atom_labels: str) -> list[str]:
    """What the query asks for that labels do not tell, and any way to change that."""
    texts = {*query.vertex_labels, *(text for _, _, text in query.edges)}
    tests = [test.wanted for text in texts for test in tests_in(text)]
    # An element's case says if it is aromatic, and that is passed over as it is in a SMILES.
    asked = {name for wanted in tests if len(wanted) == 1 for name in wanted}
    told, found = properties_of(atom_labels), []
    if missing := sorted(asked - told - {"bond", "chirality", ON_A_RING}):
        found.append(
            f"the conditions on {' and '.join(missing)} are ignored. To keep them, read the "
            f"molecules with --atom-labels {','.join([*sorted(told), *missing])}"
        )
    if "chirality" in asked:
        found.append("stereochemistry is ignored")
    if ON_A_RING in asked:
        found.append(
            "@ on a bond is ignored. Under `oofsg find --rings all`, a bond outside the query's "
            "rings matches none in a ring"
        )
    return found


def _inside(atom: str) -> str:
    """Without its brackets and the number that maps it."""
    return atom.strip("[]").partition(":")[0]


def _bond(bond: Any, atoms: list[str]) -> str:
    """The SMARTS of a bond. An unwritten one is single or aromatic; its atoms may tell which."""
    if written := bond.GetSmarts():
        return str(written)
    ends = {_aromaticity(atoms[at]) for at in (bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())}
    if False in ends:
        return "-"
    return ":" if ends == {True} and bond.IsInRing() else "-,:"


def _aromaticity(atom: str) -> object:
    """True or False where the atom must be aromatic or must not be."""
    for choice in condition_of(atom):
        stated = {
            next(
                (t.wanted["aromatic"] for t in tests if "aromatic" in t.wanted and not t.negated),
                None,
            )
            for tests in choice
        }
        if stated in ({True}, {False}):
            return stated.pop()
    return None


def _checked(text: str) -> str:
    try:
        condition_of(text)
    except ValueError as error:
        raise InputError(
            f"{quoted(error)} in {quoted(text)} cannot be matched. An atom of SMARTS may have "
            f"{_KNOWN}"
        ) from None
    return text
