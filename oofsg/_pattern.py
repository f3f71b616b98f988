"""One frequent pattern."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from oofsg._keys import canonical_key, code_text
from oofsg._networkx import as_networkx
from oofsg.engine.results import BlockView

if TYPE_CHECKING:
    import networkx


class GraphIds:
    """The ids of a pattern's graphs, read as they are needed."""

    def __init__(self, read: Callable[[], Iterator[str]], count: int) -> None:
        self._read = read
        self._count = count

    def __iter__(self) -> Iterator[str]:
        return self._read()

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        first = [repr(name) for name, _ in zip(self, range(20), strict=False)]
        return f"[{', '.join(first)}{', ...' * (self._count > len(first))}]"


class Pattern:
    """A frequent subgraph. Runs make these.

    Attributes:
        id: Its place in the run, from 0.
        support: The number of graphs that contain it.
        vertex_labels: The label at each position.
        edges: `(source, target, label)`, between positions, in the order of the code.
    """

    def __init__(self, block: BlockView, index: int, number: int) -> None:
        self._block = block
        self._index = index
        labels, edges = block.patterns.describe(index)
        self.id = number
        self.support = block.supports[index]
        self.vertex_labels = tuple(labels)
        self.edges = tuple(edges)

    @property
    def directed(self) -> bool:
        return self._block.results.settings.directed

    @property
    def linear(self) -> bool:
        return self._block.results.settings.linear

    @property
    def molecule(self) -> bool:
        """Whether the labels are element symbols and bond names."""
        return self._block.results.collection.molecules

    @property
    def code(self) -> str:
        """The canonical code in this run, whose graphs decide the order of labels."""
        return code_text(self.vertex_labels, self.edges)

    @cached_property
    def key(self) -> str:
        """The same text for the same pattern in any run, on any graphs."""
        if self.linear:
            return self.code
        return canonical_key(self.vertex_labels, self.edges, self.directed)

    @property
    def parent_id(self) -> int | None:
        """The id of the largest reported pattern whose code begins this one's, if there is one."""
        return self._block.parent_id(self._index)

    @property
    def parent(self) -> "Pattern | None":
        number = self.parent_id
        return None if number is None else Pattern(*self._block.results.find(number), number)

    @property
    def class_supports(self) -> dict[str, int]:
        """The support in each class; empty if the graphs have none."""
        classes = self._block.results.collection.classes
        return dict(zip(classes, self._class_row, strict=False)) if classes else {}

    @property
    def p_value(self) -> float | None:
        """Fisher's two-sided exact test of one class against all other graphs."""
        test = self._block.results.class_test
        return None if test is None else test.p_value(self._class_row)

    @property
    def p_adjusted(self) -> float | None:
        """The p-value with Bonferroni's correction for all the tests of the run."""
        test = self._block.results.class_test
        return None if test is None else test.p_adjusted(self._class_row)

    @cached_property
    def _class_row(self) -> list[int]:
        return self._block.results.lookup.class_row(self._block, self._index)

    def graph_ids(self) -> GraphIds:
        """The graphs that contain it, as the input named them and in the input's order."""
        lookup = self._block.results.lookup
        return GraphIds(lambda: lookup.graph_ids(self._block, self._index), self.support)

    def occurrences(self) -> Iterator[tuple[str, int]]:
        """Each of those graphs, and how many distinct subgraphs of it are this pattern."""
        return self._block.results.lookup.occurrences(self._block, self._index)

    def embeddings(self) -> Iterator[tuple[str, tuple[str, ...]]]:
        """Every embedding: the graph, and the id of the vertex at each position.

        An occurrence has one embedding for each symmetry of the pattern.
        """
        return self._block.results.lookup.embeddings(self._block, self._index)

    def to_networkx(self) -> "networkx.Graph":
        """A graph with `label` attributes: directed if the run is, a multigraph if it must be."""
        labels = self.vertex_labels
        graph = as_networkx(range(len(labels)), labels, self.edges, self.directed)
        graph.graph["support"] = self.support
        return graph

    def _identity(self) -> tuple[object, ...]:
        return self.vertex_labels, self.edges, self.support, self.directed, self.linear

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pattern) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _repr_svg_(self) -> str:
        from oofsg.report.drawing import svg

        return svg(self)

    def __repr__(self) -> str:
        return f"<Pattern {self.id}: {self.code}, support {self.support}>"
