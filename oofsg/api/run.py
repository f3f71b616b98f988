"""The public `Run`: the result of mining, as a sequence of patterns that are read on demand."""

import operator
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, overload

from oofsg.api import exporting
from oofsg.api.keywords import noting_keywords
from oofsg.api.pattern import Pattern
from oofsg.base.units import checked_limit
from oofsg.progress.events import Level
from oofsg.results.stored_run import StoredRun
from oofsg.results.view import RunView

if TYPE_CHECKING:
    import pandas
    import scipy.sparse


class Run:
    """The patterns of one run, by size and then by code, read from the store as needed.

    Attributes:
        id: Its number in the store.
        min_support: The minimum support, as a number of graphs, or of vertices.
        graph_count: The number of graphs that it covers.
        classes: The number of those in each class; empty if they have none.
        levels: How each level went.
        finished: False for a partial result: the levels so far, before any final selection.
        held_out: From `explain`, how well findings predict graphs that had no part in picking
            them: the area under the ROC curve, or for values Spearman's correlation.
    """

    def __init__(self, stored: StoredRun) -> None:
        self._stored = stored
        view = self._view = RunView(stored)
        self.id = view.id
        self.settings = view.settings
        self.min_support = view.min_support
        self.directed = view.directed
        self.linear = view.linear
        self.graph_count = view.graph_count
        self.molecules = view.molecules
        self.classes = view.classes
        self.levels: list[Level] = view.levels
        self.finished = view.finished
        self.held_out = stored.held_out

    def __len__(self) -> int:
        return len(self._view)

    def __iter__(self) -> Iterator[Pattern]:
        return map(Pattern, self._view)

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
        return Pattern(self._view[number])

    def export(
        self, target: str | os.PathLike[str], *, to: str | None = None, where: bool = False
    ) -> None:
        """Write the patterns to a file, to `-` for standard output, or to a Neo4j URI.

        The format is `to`, or else the file's extension. `where` adds each pattern's graphs.
        """
        with noting_keywords("to", "where"):
            exporting.export(self._stored, target, to, where)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one HTML page with the settings, the levels and drawings of the patterns."""
        self.export(path, to="html")

    def to_pandas(self, where: bool = False) -> "pandas.DataFrame":
        """One row a pattern, with the columns of the CSV export."""
        from oofsg.writers.table import to_pandas

        return to_pandas(self._view, where)

    def matches(
        self,
        graphs: object = None,
        *,
        patterns: "int | Pattern | Iterable[int | Pattern] | None" = None,
        embeddings: bool = False,
        limit: int | None = None,
        images: bool = False,
        orbits: bool = False,
        **read_options: Any,
    ) -> Iterator[tuple[int, str, Any]]:
        """Yield a pattern's id, a graph's id, and the number of distinct occurrences there.

        `graphs` is any input; without it they are the run's own. `patterns` picks some by id. With
        `embeddings` there is a row for each embedding, which ends in a tuple of vertex ids; `limit`
        gives only so many for each pattern. With `images` a row ends in a position of the pattern
        and the id of a vertex that it maps to. With `orbits` it ends in an orbit, the id of a
        vertex, and the number of occurrences in which the vertex lies there. An orbit is a set of
        positions that the pattern's symmetries exchange, and its least position names it.
        """
        from oofsg.api.matching import open_matches, rows_of
        from oofsg.writers.matches import rows_wanted

        with noting_keywords("embeddings", "limit", "images", "orbits"):
            limit = checked_limit(limit)
            rows = rows_wanted(embeddings=embeddings, limit=limit, images=images, orbits=orbits)
            with open_matches(self._stored, graphs, read_options, patterns=patterns) as matches:
                yield from rows_of(matches, rows, limit)

    def features(
        self,
        graphs: object = None,
        *,
        counts: bool = False,
        orbits: bool = False,
        **read_options: Any,
    ) -> "scipy.sparse.csr_array":
        """A matrix with a row for each graph, in the input's order, and a column for each pattern.

        `graphs` is any input; without it they are the run's own. A cell is 1 where the graph
        contains the pattern, or with `counts` the number of distinct occurrences. With `orbits`
        it has a row for each vertex and a column for each orbit, by pattern and then by orbit, and
        holds the counts of `matches(orbits=True)`.
        """
        from oofsg.api.matching import open_matches

        # The matrices that the caller holds by now are not the library's to account for.
        budget = self._stored.budget.renewed()
        with (
            noting_keywords("orbits"),
            open_matches(self._stored, graphs, read_options, budget=budget) as matches,
        ):
            return matches.orbits().matrix() if orbits else matches.matrix(counts)

    def __repr__(self) -> str:
        state = "" if self.finished else ", partial"
        return f"<Run {self.id}: {len(self):,} patterns in {self.graph_count:,} graphs{state}>"
