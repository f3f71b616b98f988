"""The result of mining."""

import dataclasses
import operator
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, overload

from oofsg._graph import unpack
from oofsg._keys import code_text
from oofsg._pattern import Pattern
from oofsg.engine.control import Level
from oofsg.engine.results import Results
from oofsg.engine.settings import Settings

if TYPE_CHECKING:
    import pandas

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
        self.classes = results.collection.classes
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
        from oofsg.formats.writers import write_run

        write_run(self, target, to, where)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one HTML page with the settings, the levels and drawings of the patterns."""
        from oofsg.report import write_report

        write_report(self, path)

    def to_pandas(self, where: bool = False) -> "pandas.DataFrame":
        """One row a pattern, with the columns of the CSV export."""
        from oofsg.formats.writers.table import to_pandas

        return to_pandas(self, where)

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
