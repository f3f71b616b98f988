"""Matches a query molecule with open atoms, which leave some properties of a label unstated.

In a query, `*` is any atom and `C` may have any number of hydrogens, but the matcher knows only
exact labels. So the query and the searched graphs both lose their vertex labels. In their place, a
query atom gets a loop edge that is labelled with its condition, and a searched atom gets such a
loop for every condition that it meets.

The query is stored as a graph with the name `OPEN`, in which a vertex's id lists the properties
that the atom states and its label gives their values.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from oofsg import _kernel
from oofsg.base.graph import MISSING_LABEL, Edge, Graph, pack
from oofsg.chemistry.atoms import atom_of

if TYPE_CHECKING:
    from oofsg.base.taxonomy import Taxonomy

OPEN = "open atoms"
LISTS = "lists of "  # The name of a query in SMARTS starts with this: see `conditions.py`.


def open_graph(labels: Sequence[str], stated: Sequence[set[str]], edges: Sequence[Edge]) -> Graph:
    return Graph(OPEN, [" ".join(sorted(names)) for names in stated], labels, edges)


class OpenAtoms:
    def __init__(self, query: Graph, taxonomy: "Taxonomy | None" = None) -> None:
        self._query = query
        self._taxonomy = taxonomy
        self._conditions = list(zip(query.vertex_ids, query.vertex_labels, strict=True))

    def query(self) -> bytes:
        """The query as it is matched, as a shard."""
        count = len(self._conditions)
        loops = [(at, at, _mark(*each)) for at, each in enumerate(self._conditions) if each[0]]
        graph = Graph("", [""] * count, [MISSING_LABEL] * count, [*self._query.edges, *loops])
        return pack([graph])

    def searched(self, shard: _kernel.Shard) -> _kernel.Shard:
        """Graphs, as the query is matched in them."""
        return _kernel.Shard(_kernel.labels_as_loops(shard, self._marks_met))

    def _marks_met(self, label: str) -> list[str]:
        labels = label, *(self._taxonomy.ancestors(label) if self._taxonomy else ())
        return [
            _mark(stated, wanted)
            for stated, wanted in dict.fromkeys(self._conditions)
            if stated and any(_agree(stated, own, wanted) for own in labels)
        ]


def _agree(stated: str, label: str, wanted: str) -> bool:
    return all(getattr(atom_of(label), p) == getattr(atom_of(wanted), p) for p in stated.split())


def _mark(stated: str, label: str) -> str:
    return f"{stated} of {label}"
