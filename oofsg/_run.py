"""The result of mining."""

import dataclasses
import itertools
import operator
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, overload

from oofsg._graph import unpack
from oofsg._keys import code_text
from oofsg._pattern import Pattern
from oofsg._places import check_apart
from oofsg.engine.budget import Budget
from oofsg.engine.control import Level
from oofsg.engine.results import Results
from oofsg.engine.settings import Settings

if TYPE_CHECKING:
    import pandas
    import scipy.sparse

    from oofsg._store import Store


class Run:
    """The patterns of one search, by size and then by code, read from the store as needed.

    Attributes:
        id: Its number in the store.
        min_support: The minimum support, as a number of graphs.
        graph_count: The number of graphs that it covers.
        classes: The number of those in each class; empty if they have none.
        levels: How each level went.
        finished: False for a partial result: the levels so far, before any final selection.
    """

    def __init__(self, store: "Store", results: Results) -> None:
        self._store = store
        self._results = results
        self.id = results.id
        self.settings = shown_settings(results.settings)
        self.min_support = results.settings.min_support
        self.directed = results.settings.directed
        self.linear = results.settings.linear
        self.graph_count = results.collection.graphs
        self.molecules = results.collection.molecules
        self.classes = dict(results.collection.classes)
        self.levels: list[Level] = results.levels
        self.finished = results.finished

    def __len__(self) -> int:
        return self._results.size

    def __iter__(self) -> Iterator[Pattern]:
        for view in self._results.views():
            for number, index in enumerate(view.indexes, view.ref.first_id):
                yield Pattern(view, index, number)

    @overload
    def __getitem__(self, number: int) -> Pattern: ...
    @overload
    def __getitem__(self, number: slice) -> list[Pattern]: ...
    def __getitem__(self, number: int | slice) -> Pattern | list[Pattern]:
        if isinstance(number, slice):
            return [self[each] for each in range(len(self))[number]]
        if not -len(self) <= operator.index(number) < len(self):
            raise IndexError(f"the run has {len(self)} patterns, so none has the id {number}")
        number = operator.index(number) % len(self)
        return Pattern(*self._results.find(number), number)

    def export(
        self, target: str | os.PathLike[str], *, to: str | None = None, where: bool = False
    ) -> None:
        """Write the patterns to a file, to `-` for standard output, or to a Neo4j URI.

        The format is `to`, or else the file's extension. `where` adds each pattern's graphs.
        """
        from oofsg.formats.writers import least_memory, write_run

        check_apart(target, store=self._store.path)
        self._results.budget.require(least_memory(target, to), "for this output format")
        write_run(self, target, to, where)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one HTML page with the settings, the levels and drawings of the patterns."""
        from oofsg.report import write_report

        check_apart(path, store=self._store.path)
        write_report(self, path)

    def to_pandas(self, where: bool = False) -> "pandas.DataFrame":
        """One row a pattern, with the columns of the CSV export."""
        from oofsg.formats.writers.table import to_pandas

        return to_pandas(self, where)

    def matches(
        self,
        graphs: object = None,
        *,
        patterns: "int | Pattern | Iterable[int | Pattern] | None" = None,
        embeddings: bool = False,
        **read_options: Any,
    ) -> Iterator[tuple[int, str, Any]]:
        """Yield a pattern's id, a graph's id, and the number of distinct occurrences there.

        `graphs` is any input; without it they are the run's own. `patterns` picks some by id. With
        `embeddings` there is a row for each embedding, which ends in a tuple of vertex ids.
        """
        from oofsg._matching import open_matches

        with open_matches(self._results, graphs, read_options, patterns=patterns) as matches:
            if embeddings:
                yield from ((number, *embedding) for number, embedding in matches.embeddings())
            else:
                for number, names, counts in matches.occurrences():
                    yield from zip(itertools.repeat(number), names, counts)

    def features(
        self, graphs: object = None, *, counts: bool = False, **read_options: Any
    ) -> "scipy.sparse.csr_array":
        """A matrix with a row for each graph, in the input's order, and a column for each pattern.

        `graphs` is any input; without it they are the run's own. A cell is 1 where the graph
        contains the pattern, or with `counts` the number of distinct occurrences.
        """
        from oofsg._matching import open_matches

        # The matrices that the caller holds by now are not the library's to account for.
        budget = Budget(self._results.budget.threads, self._results.budget.memory, None)
        with open_matches(self._results, graphs, read_options, budget=budget) as matches:
            return matches.matrix(counts)

    def _occurrences_by_graph(self) -> Iterator[tuple[int, int]]:
        from oofsg.engine.by_graph import occurrences

        return occurrences(self._results)

    def _text(self) -> Iterator[bytes]:
        return self._results.text()

    def __repr__(self) -> str:
        state = "" if self.finished else ", partial"
        return f"<Run {self.id}: {len(self):,} patterns in {self.graph_count:,} graphs{state}>"


def shown_settings(settings: Settings) -> dict[str, object]:
    shown = dataclasses.asdict(settings)
    if settings.containing:
        graph = next(unpack(settings.containing))
        shown["containing"] = code_text(graph.vertex_labels, graph.edges)
    return shown
