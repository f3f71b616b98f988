"""Turns a molecule into a query graph, as for --containing.

An atom of the query constrains only the properties that it states; see `chemistry/open_atoms.py`.
`ignored_in` lists what the molecule spells out but the search ignores, such as stereochemistry.
"""

from typing import Any

from oofsg.base.graph import Graph
from oofsg.chemistry.atoms import ANY_ELEMENT, Atom, Properties, atom_of
from oofsg.chemistry.open_atoms import open_graph
from oofsg.readers.chem.labelling import Labelling
from oofsg.readers.chem.molecule import Mol


def query_graph(mol: Mol, labelling: Labelling) -> Graph:
    """An ordinary graph if each atom stands for one label, and else one with open atoms."""
    graph = labelling.graph(mol)
    atoms = [mol.GetAtomWithIdx(int(index)) for index in graph.vertex_ids]
    stated = [_stated(atom) & labelling.properties for atom in atoms]
    if all(names == labelling.properties for names in stated):
        return graph
    labels = [_only(*each) for each in zip(graph.vertex_labels, stated, strict=True)]
    return open_graph(labels, stated, graph.edges)


def ignored_in(mol: Mol, properties: Properties) -> list[str]:
    """What the molecule spells out and the search takes no account of, and any way to change it."""
    atoms, bonds = list(mol.GetAtoms()), list(mol.GetBonds())
    spelled = {
        "charge": ("charges", any(atom.GetFormalCharge() for atom in atoms)),
        "hydrogens": ("hydrogen counts", any(map(_spells_hydrogens, atoms))),
    }
    missing = [name for name, (_, given) in spelled.items() if given and name not in properties]
    found = []
    if missing:
        found.append(
            f"{' and '.join(spelled[name][0] for name in missing)} are ignored. To keep them, read "
            f"the molecules with --atom-labels {','.join([*sorted(properties), *missing])}"
        )
    if any(atom.GetIsotope() for atom in atoms):
        found.append("isotopes are ignored")
    if any(atom.GetChiralTag() for atom in atoms) or any(bond.GetBondDir() for bond in bonds):
        found.append("stereochemistry is ignored")
    if any(bond.GetBondType().name == "UNSPECIFIED" for bond in bonds):
        found.append("~ is no wildcard, and matches only bonds that are written so")
    return found


def _stated(atom: Any) -> set[str]:
    """As in SMARTS, an atom outside brackets has any hydrogens, and a chain may lie in a ring."""
    is_wildcard = atom.GetAtomicNum() == 0
    facts = {
        "element": not is_wildcard,
        "aromatic": not is_wildcard,
        "charge": not is_wildcard or atom.GetFormalCharge(),
        "hydrogens": _spells_hydrogens(atom) or (atom.GetNoImplicit() and not is_wildcard),
        "ring": atom.IsInRing(),
    }
    return {name for name, is_stated in facts.items() if is_stated}


def _spells_hydrogens(atom: Any) -> bool:
    """`[OH]` and `O[H]` do. RDKit also counts one on a Kekulé ring's N, where none is written."""
    in_brackets = atom.GetNoImplicit() and atom.GetNumExplicitHs()
    return bool(in_brackets) or any(other.GetAtomicNum() == 1 for other in atom.GetNeighbors())


def _only(label: str, stated: set[str]) -> str:
    atom = atom_of(label)
    kept = Atom(**{name: getattr(atom, name) for name in stated})
    return kept.label() if "element" in stated else kept.label().replace(ANY_ELEMENT, "*")
