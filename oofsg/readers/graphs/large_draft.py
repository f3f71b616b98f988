"""A `Draft` (see attributes.py) that moves its graph to disk once the graph has proved large.

GraphML and GEXF use it, so that small graphs are built quickly in memory and a large one still fits
the budget.
"""

from collections.abc import Hashable, Iterable

from oofsg.base.graph import Traits
from oofsg.readers.core import assembly
from oofsg.readers.core.assembly import Assembler, VertexRule
from oofsg.readers.core.plugin import Item, ReadState
from oofsg.readers.graphs.attributes import Attributes, Draft

# A draft takes some hundred bytes a row, so it moves long before the graph counts as large: at
# about 24 MB, half of the least memory. Its graph is the same whether it moves or not.
_BYTES_FOR_A_LARGE_ROW = 100


class LargeDraft(Draft):
    """Ids must be text, and `context.place` must end in the line. Yield `pauses` now and then."""

    def __init__(self, context: ReadState, file_name: str) -> None:
        super().__init__(context)
        self._file_name, self._used = file_name, 0
        self._graph: Assembler | None = None

    def add_vertex(
        self, vertex: Hashable, attributes: Attributes, own_id: str | None = None
    ) -> None:
        if not (graph := self._on_disk()):
            return super().add_vertex(vertex, attributes, own_id)
        default = (vertex if own_id is None else own_id) if self._by_ids else None
        label = self._choice.vertices.of(attributes, default)
        return graph.add_vertex(str(vertex), label, _line_in(self._context.place), own_id)

    def add_edge(self, source: Hashable, target: Hashable, attributes: Attributes) -> None:
        if not (graph := self._on_disk()):
            return super().add_edge(source, target, attributes)
        label = self._choice.edges.of(attributes)
        return graph.add_edge(str(source), str(target), label, _line_in(self._context.place))

    def use(self, memory: int) -> None:
        self._used += memory
        super().use(memory)

    def pauses(self) -> list[Item]:
        return self._graph.pauses() if self._graph else []

    def items(self, name: str, attributes: Attributes, directed: bool | None) -> Iterable[Item]:
        """What `finish` yields. The sorting of a large graph is left to whoever iterates."""
        if not self._graph:
            return list(self.finish(name, attributes, directed))
        self._choice.check_early()
        self._context.place = self._place
        graph_class = self._class_in(attributes)
        traits = Traits(directed if self._directed is None else self._directed)
        return [self._fault] if self._fault else self._graph.finish(name, graph_class, traits)

    def _on_disk(self) -> Assembler | None:
        is_large = self._used > _BYTES_FOR_A_LARGE_ROW * assembly.LARGE_ROWS
        if not self._graph and is_large and self._places is None:  # The disk keeps no places.
            self._graph = self._moved()
        return self._graph

    def _moved(self) -> Assembler:
        name = self._file_name
        graph = Assembler(self._context, VertexRule.DECLARED, lambda line: f"{name}:{line}")
        self._choice.vertices.compare(self.ids(), self._labels)
        if not self._fault:  # a repeated id has put the positions out of step
            ids = list(map(str, self._positions))
            for vertex, label in zip(ids, self._labels, strict=True):
                graph.add_vertex(vertex, label, _line_in(self._place), self._renamed.get(vertex))
            for index, (source, target, label) in enumerate(self._edges):
                if place := self._waiting.get(index):
                    graph.add_edge(source, target, label, _line_in(place))
                else:
                    graph.add_edge(ids[source], ids[target], label, _line_in(self._place))
        for held in self._positions, self._labels, self._edges, self._waiting, self._renamed:
            held.clear()
        return graph


def _line_in(place: str) -> int:
    line = place.rpartition(":")[2]
    return int(line) if line.isdecimal() else 0
