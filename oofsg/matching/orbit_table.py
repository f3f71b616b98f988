"""The counts of `orbits.py` as rows of a table, or as a matrix of vertices by orbits."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.base.errors import InputError, need
from oofsg.matching.matcher import Matcher
from oofsg.matching.orbits import Block, OrbitCounts, count_orbits
from oofsg.progress.events import Progress

LARGEST_CELL = 2**63 - 1  # A matrix of counts holds signed 64-bit integers.

Cells = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]
"""Rows in rising order, columns, and values."""


class OrbitTable:
    """`ids` are those of the blocks' wanted patterns. `shown` gives, for an id, the number that the
    user knows each position of its code by, or None if those are the same."""

    def __init__(
        self,
        matcher: Matcher,
        blocks: Sequence[Block],
        ids: Sequence[int],
        shown: Callable[[int], Sequence[int] | None],
        progress: Progress,
    ) -> None:
        self._matcher, self._blocks, self._progress = matcher, blocks, progress
        self.columns: list[tuple[int, int]] = []  # a pattern's id, and an orbit
        column_at: list[int] = []  # for each position of each pattern
        orbits = [_kernel.orbits_of(patterns, at) for patterns, some in blocks for at in some]
        for number, own in zip(ids, orbits, strict=True):
            names: dict[int, int] = {}
            for name, orbit in sorted(zip(shown(number) or range(len(own)), own, strict=True)):
                names.setdefault(orbit, name)
            places = {orbit: len(self.columns) + at for at, orbit in enumerate(names)}
            column_at += (places[orbit] for orbit in own)
            self.columns += ((number, name) for name in names.values())
        self._column_at = np.array(column_at, np.int64)
        self._starts = np.array(list(accumulate(map(len, orbits), initial=0)))
        self._occurs = np.zeros(len(ids), bool)

    @cached_property
    def shape(self) -> tuple[int, int]:
        return self._matcher.collection.vertex_starts[-1], len(self.columns)

    @property
    def found(self) -> int:
        """The patterns that have occurred so far."""
        return int(self._occurs.sum())

    def vertex_names(self) -> Iterator[list[tuple[str, str]]]:
        """The ids of each row's graph and vertex, a graph at a time."""
        for shard in (ref.load() for ref in self._matcher.collection.shards):
            for graph, name in enumerate(shard.names()):
                yield [(name, vertex) for vertex in shard.vertex_ids(graph)]

    def rows(self) -> Iterator[tuple[int, str, tuple[int, str, int]]]:
        """A pattern's id, a graph's id, and then an orbit, a vertex's id and its occurrences."""
        for counts, columns, values in self._pieces():
            for (graph, vertex), at, value in zip(
                counts.names(), columns.tolist(), values, strict=True
            ):
                number, orbit = self.columns[at]
                yield number, graph, (orbit, vertex, value)

    def cells(self) -> Iterator[Cells]:
        for counts, columns, values in self._pieces():
            if values and max(values) > LARGEST_CELL:
                number, _ = self.columns[columns[values.index(max(values))]]
                raise InputError(
                    f"Pattern {number} occurs more often at one vertex than a matrix of 64-bit "
                    "integers can say. Take the table of orbits instead."
                )
            yield counts.rows, columns, np.array(values, np.int64)

    def matrix(self) -> Any:
        sparse = need("scipy.sparse", "learn", "A sparse matrix")
        parts = list(self.cells()) or [(np.zeros(0, np.int64),) * 3]
        rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
        # Many estimators refuse 64-bit indices.
        index_type: Any = np.int32 if max(len(rows), *self.shape) < 2**31 else np.int64
        places = rows.astype(index_type), columns.astype(index_type)
        return sparse.csr_array((values, places), shape=self.shape)

    def _pieces(self) -> Iterator[tuple[OrbitCounts, NDArray[Any], list[int]]]:
        """With the columns and the values in the order of the columns at each vertex."""
        for share, counts in count_orbits(self._matcher, self._blocks, len(self.columns)):
            self._occurs[counts.patterns] = True
            columns = self._column_at[self._starts[counts.patterns] + counts.orbits]
            order = np.lexsort((columns, counts.rows))
            yield counts, columns[order], [counts.counts[at] for at in order.tolist()]
            self._progress.advance(share * len(self._occurs))
