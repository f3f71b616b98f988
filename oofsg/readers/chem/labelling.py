"""An RDKit molecule as a graph.

A vertex is an atom other than hydrogen, labelled as `chemistry/atoms.py` describes. An edge is
labelled by the name of RDKit's bond type in lower case: single, double, triple, aromatic, and
rarely dative or another. So each label stands for exactly one kind of atom or bond.
"""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Any

from oofsg import _kernel
from oofsg.base.graph import Edge, Graph
from oofsg.chemistry.atoms import (
    ANY_ELEMENT,
    ELEMENT_ONLY,
    SYMBOLS,
    Atom,
    Properties,
    properties_of,
)
from oofsg.readers.chem.molecule import MAX_ATOMS, Mol, toolkit
from oofsg.readers.core.options import ReadOptions

OPTIONS = ("atom_labels", "largest_fragment")
"""The options that every format of molecules takes."""

_MAX_MATRIX_ATOMS = 200  # the matrix is quadratic; the kernel's kMaxSmilesAtoms is the same
_BY_TWICE_THE_ORDER = None, None, "single", "aromatic", "double", None, "triple"
# The matrix needs NumPy, which takes as long to load as listing so many molecules bond by bond.
_MOLECULES_WITHOUT_NUMPY = 1000
_molecules_listed = count()


@dataclass(frozen=True)
class Labelling:
    properties: Properties = ELEMENT_ONLY
    largest_fragment: bool = False

    @classmethod
    def of(cls, options: ReadOptions) -> "Labelling":
        return cls(properties_of(options.atom_labels), options.largest_fragment)

    def graph(self, mol: Mol, name: str = "", graph_class: str | None = None) -> Graph:
        """Vertex ids are RDKit's atom indices, hydrogens counted."""
        labels = self.atom_labels(mol)
        graph = Graph(
            name, _numbers()[: len(labels)], labels, sorted_bonds(mol) or _bonds(mol), graph_class
        )
        if "" in labels:
            graph = restricted(graph, [index for index, label in enumerate(labels) if label])
        if self.largest_fragment and len(found := components(graph)) > 1:
            graph = restricted(graph, max(found, key=len))
        return graph

    def atom_labels(self, mol: Mol) -> list[str]:
        """A label for each atom, which is empty for a hydrogen."""
        atoms = list(map(mol.GetAtomWithIdx, range(mol.GetNumAtoms())))
        if self.properties == ELEMENT_ONLY:
            return [_HEAVY_SYMBOLS[atom.GetAtomicNum()] for atom in atoms]
        return ["" if atom.GetAtomicNum() == 1 else self._label(atom) for atom in atoms]

    def _label(self, atom: Any) -> str:
        wanted = self.properties
        return Atom(
            SYMBOLS[atom.GetAtomicNum()] if "element" in wanted else ANY_ELEMENT,
            "aromatic" in wanted and atom.GetIsAromatic(),
            atom.GetFormalCharge() if "charge" in wanted else 0,
            atom.GetTotalNumHs(includeNeighbors=True) if "hydrogens" in wanted else 0,
            "ring" in wanted and atom.IsInRing(),
        ).label()


_HEAVY_SYMBOLS = ["" if symbol == "H" else symbol for symbol in SYMBOLS]


def restricted(graph: Graph, vertices: Sequence[int]) -> Graph:
    """The graph on some of its vertices."""
    place = {vertex: position for position, vertex in enumerate(vertices)}
    return Graph(
        graph.name,
        [graph.vertex_ids[vertex] for vertex in vertices],
        [graph.vertex_labels[vertex] for vertex in vertices],
        [(place[a], place[b], bond) for a, b, bond in graph.edges if a in place and b in place],
        graph.graph_class,
    )


def components(graph: Graph) -> list[list[int]]:
    """The vertices of each connected piece, all in the graph's order."""
    piece_of = [[vertex] for vertex in range(len(graph.vertex_labels))]
    for a, b, _ in graph.edges:
        if piece_of[a] is not piece_of[b]:
            small, large = sorted((piece_of[a], piece_of[b]), key=len)
            large += small
            for vertex in small:
                piece_of[vertex] = large
    return [sorted(piece) for piece in {id(piece): piece for piece in piece_of}.values()]


@cache
def _numbers() -> list[str]:
    return [str(number) for number in range(MAX_ATOMS)]


def _bonds(mol: Mol) -> list[Edge]:
    bonds = map(mol.GetBondWithIdx, range(mol.GetNumBonds()))
    return [(b.GetBeginAtomIdx(), b.GetEndAtomIdx(), b.GetBondType().name.lower()) for b in bonds]


def sorted_bonds(mol: Mol) -> list[Edge] | None:
    """The bonds, mostly by one call and not four for each; None if any is of a rare type."""
    if not 0 < (atoms := mol.GetNumAtoms()) <= _MAX_MATRIX_ATOMS:
        return None
    if "numpy" not in sys.modules and next(_molecules_listed) < _MOLECULES_WITHOUT_NUMPY:
        bonds = sorted((min(a, b), max(a, b), name) for a, b, name in _bonds(mol))
        if all(name in _BY_TWICE_THE_ORDER for _, _, name in bonds):
            return bonds
    # A dative bond counts at one end, and some others at none.
    orders = toolkit().chem.GetAdjacencyMatrix(mol, True, 0, True).tobytes()
    return _kernel.bonds_in_matrix(orders, atoms, mol.GetNumBonds(), _BY_TWICE_THE_ORDER)
