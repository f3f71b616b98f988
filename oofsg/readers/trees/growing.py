"""Builds a tree from the opening and closing marks of a format such as Newick, brackets or XML."""

from oofsg.base.graph import MISSING_LABEL, Edge, Graph
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import ReadState

VERTEX_BYTES = 400  # with its id and its edge while a tree is read and packed, beyond its label


class GrowingTree:
    """Vertices are numbered as they come. Nothing recurses, so it may have any depth."""

    def __init__(self, place: str, context: ReadState) -> None:
        self.place = place
        self.labels: list[str] = []
        self._edges: list[Edge] = []
        self._open: list[int] = []
        self._room = context.limits.memory

    @property
    def depth(self) -> int:
        return len(self._open)

    def open(self, label: str, edge_label: str = MISSING_LABEL) -> None:
        self._room -= VERTEX_BYTES + len(label) + len(edge_label)
        if self._room < 0:
            raise too_large(self.place, "this tree")
        if self._open:
            self._edges.append((self._open[-1], len(self.labels), edge_label))
        self._open.append(len(self.labels))
        self.labels.append(label)

    def relabel(self, label: str) -> None:
        """For a format that names the open vertex after its children."""
        self._room -= len(label)
        self.labels[self._open[-1]] = label

    def close(self) -> None:
        self._open.pop()

    def graph(self, name: str, graph_class: str | None = None) -> Graph:
        ids = list(map(str, range(len(self.labels))))
        return Graph(name, ids, self.labels, self._edges, graph_class)
