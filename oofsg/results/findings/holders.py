"""Finds the holders of many patterns, which are the graphs that contain each one.

Picking findings takes many passes over these lists. So they are matched once, and then kept in a
temporary file.
"""

import weakref
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.base.machine import spool
from oofsg.matching.graph_lists import GraphLists
from oofsg.matching.matcher import Matcher
from oofsg.matching.sweeps import Chosen, sweeps
from oofsg.results.findings.outcome import Flags, Numbers, first_graphs
from oofsg.shards.parts import ShardRef

Block = tuple[int, _kernel.Patterns, list[int]]
"""A block's place among all of the run's, its patterns, and the indexes of those that count."""

_NUMBER_BYTES = 4


class Lists(NamedTuple):
    """The holders of some patterns, in the order of the output. They take about a megabyte."""

    places: Numbers  # For each pattern, a row has its block and its index there.
    starts: Numbers  # of each pattern's graphs, and one past the last
    graphs: Numbers

    @property
    def sizes(self) -> Numbers:
        return np.diff(self.starts)

    def only(self, chosen: Flags) -> "Lists":
        starts = np.zeros(np.count_nonzero(chosen) + 1, np.uint32)
        np.cumsum(self.sizes[chosen], out=starts[1:])
        return Lists(self.places[chosen], starts, self.graphs[chosen.repeat(self.sizes)])

    def holds(self, row: int, graphs: int) -> Flags:
        """For each of all graphs, whether it holds one of these patterns."""
        flags = np.zeros(graphs, bool)
        flags[self.graphs[self.starts[row] : self.starts[row + 1]]] = True
        return flags

    def scores(self, scorer: _kernel.Scorer) -> tuple[NDArray[np.float64], Numbers]:
        """Each pattern's score, negative if it points to the low end, and the column it is for."""
        scores, columns = scorer.of(self.starts, self.graphs)
        return np.frombuffer(scores), np.frombuffer(columns, np.uint32)


def found_lists(matcher: Matcher, blocks: Iterable[Block]) -> Iterator[Lists]:
    """Match the patterns, a sweep at a time."""
    firsts, places = first_graphs(matcher.collection), np.zeros((0, 2), np.uint32)

    def chosen() -> Iterator[Chosen]:
        nonlocal places
        for at, patterns, indexes in blocks:
            own = np.column_stack([np.full(len(indexes), at), indexes]).astype(np.uint32)
            places = np.concatenate([places, own])
            yield Chosen(patterns, indexes, patterns.supports())

    def numbered(shard: ShardRef) -> _kernel.Cells:
        steps = np.arange(shard.graphs + 1, dtype=np.uint32)
        numbers = steps[:-1] + np.uint32(firsts[shard.number])
        return _kernel.Cells.of_letters(numbers.tobytes(), steps * np.uint32(_NUMBER_BYTES))

    for patterns in sweeps(matcher, chosen()):
        lists, done = GraphLists(matcher, patterns, numbered), 0
        while done < len(patterns):
            count, some = lists.lists_from(done, len(patterns) - done)
            if isinstance(some, _kernel.Cells):
                letters, starts = some.letters(), np.frombuffer(some.starts(), np.uint32)
            else:
                letters = b"".join(some)
                starts = np.array([0, len(letters)], np.uint32)
            graphs = np.frombuffer(letters, np.uint32)
            yield Lists(places[:count], starts // np.uint32(_NUMBER_BYTES), graphs)
            places, done = places[count:], done + count


class Holders:
    """Lists that wait in a temporary file. `check` is called between them, and may raise."""

    def __init__(self, lists: Iterable[Lists], check: Callable[[], None] = lambda: None) -> None:
        self._file = spool()
        weakref.finalize(self, self._file.close)
        self._check = check
        self._sizes: list[tuple[int, int]] = []  # patterns and graphs
        for some in lists:
            if len(some.places):
                self._sizes.append((len(some.places), len(some.graphs)))
                self._file.writelines(array.tobytes() for array in some)
            check()

    def __iter__(self) -> Iterator[Lists]:
        place = 0
        for patterns, graphs in self._sizes:
            self._file.seek(place)
            data = self._file.read(_NUMBER_BYTES * (3 * patterns + 1 + graphs))
            place += len(data)
            parts: list[Any] = np.split(
                np.frombuffer(data, np.uint32), [2 * patterns, 3 * patterns + 1]
            )
            yield Lists(parts[0].reshape(-1, 2), parts[1], parts[2])
            self._check()

    def only(self, chosen: Callable[[Lists], Flags]) -> "Holders":
        return Holders((some.only(chosen(some)) for some in self), self._check)
