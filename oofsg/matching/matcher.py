"""Finds which graphs hold which patterns, by matching the patterns against each shard.

A hit is a pair of a pattern and a graph that holds it. The lists of graphs for --where and the
supports by class are computed from hits. A pass over the shards takes a bounded number of patterns,
so that its hits stay within the memory budget.
"""

import threading
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.engine import pattern_blocks
from oofsg.engine.tiling import Tiling
from oofsg.execution.budget import Budget
from oofsg.execution.clock import Clock
from oofsg.execution.executor import Threads
from oofsg.shards.collection import Collection
from oofsg.shards.parts import ShardRef

# Pairs of a pattern and a graph that holds it. With their counts, twice this many fill a thread's
# share of memory.
MOST_HITS = 400_000
# Such pairs that one pass over the shards leaves in a temporary file, of some 200 MB.
MOST_SPOOLED = 20_000_000
# Pairs of a pattern and any graph of a shard, for which a walk has a bit each: 4 MB.
MOST_PAIRS = 2**25
# The classes of so many graphs stay in memory from pass to pass, in 2 MB.
_MOST_CLASSES_KEPT = 2**20


@dataclass(frozen=True)
class Hits:
    """Which graphs of one shard hold some consecutive patterns, by pattern and then by graph."""

    first: int  # the first pattern's index in its block
    starts: NDArray[np.uint32]  # of each pattern's hits, and one past the last
    graphs: NDArray[np.uint32]  # indexes in the shard
    counts: NDArray[Any]  # distinct occurrences, if asked for; objects where one passes 64 bits

    @cached_property
    def sizes(self) -> NDArray[np.uint32]:
        return np.diff(self.starts)

    @cached_property
    def patterns(self) -> NDArray[np.int64]:
        """The index of each hit's pattern."""
        return np.arange(self.first, self.first + len(self.sizes)).repeat(self.sizes)

    def by_group(self, groups: NDArray[Any], width: int) -> tuple[NDArray[Any], NDArray[Any]]:
        """The patterns that occur, counted from `first`, and a row of supports for each.

        `groups` has a number below `width` for each graph of the shard.
        """
        found = np.flatnonzero(self.sizes)
        cells = (width * np.arange(len(found))).repeat(self.sizes[found])
        cells += groups.take(self.graphs)
        return found, np.bincount(cells, minlength=len(found) * width).reshape(-1, width)

    def runs(self) -> Iterator[tuple[int, slice]]:
        """Each pattern that occurs, and its part of the columns."""
        for pattern, (start, end) in enumerate(pairwise(self.starts.tolist()), self.first):
            if start < end:
                yield pattern, slice(start, end)


def _parts(table: _kernel.HitTable, first: int, last: int) -> Iterator[Hits]:
    huge = table.huge_counts()
    while first < last:
        starts, graphs, counts = table.part(first, MOST_HITS // 4)
        columns = np.frombuffer(starts, np.uint32), np.frombuffer(graphs, np.uint32)
        hits = Hits(first, *columns, np.frombuffer(counts, np.uint64))
        first += len(hits.sizes)
        if own := [each for each in huge if hits.first <= each[0] < first]:
            hits = replace(hits, counts=hits.counts.astype(object))
        for pattern, graph, digits in own:
            start, end = hits.starts[pattern - hits.first :][:2].tolist()
            at = start + hits.graphs[start:end].searchsorted(graph)
            hits.counts[at] = int.from_bytes(digits, "little")
        if len(hits.graphs):
            yield hits


def overall_supports(
    patterns: _kernel.Patterns, class_rows: Iterable[dict[int, list[int]]]
) -> bytes:
    """A block's supports over all graphs, as it stores them."""
    totals = array("Q", patterns.supports())
    for rows in class_rows:
        for index, row in rows.items():
            totals[index] = sum(row)
    return totals.tobytes()


class Matcher:
    """Finds a run's patterns in all graphs of a collection, which need not be the run's own."""

    def __init__(self, tiling: Tiling, collection: Collection, threads: Threads) -> None:
        self.tiling = tiling
        self.collection = collection
        self.threads = threads
        self._classes: dict[int, NDArray[np.uint16]] = {}  # by shard

    @classmethod
    def within(cls, budget: Budget, tiling: Tiling, collection: Collection) -> "Matcher":
        """Make a matcher with threads of its own, as many as the budget allows."""
        budget = budget.spreading(tiling.spread_in(collection.pieces))
        shares = budget.for_shards(collection.largest_shard, 0)
        threads = Threads.outside_a_run(shares.threads, Clock(), shares.cache)
        threads.worker.stop.claim_memory_from(budget.claim)
        return cls(tiling, collection, threads)

    @property
    def most_patterns(self) -> int:
        """The most patterns in one pass. Each takes memory for every shard and every class."""
        return MOST_HITS // (8 + len(self.collection.shards) + len(self.collection.classes)) + 1

    def ranges(
        self, supports: Sequence[int], mask: bytes, most: int = MOST_SPOOLED
    ) -> Iterator[range]:
        """Cut a block into ranges, each for one pass, with about `most` hits."""
        most_patterns = self.most_patterns
        first = hits = taken = 0
        for index in pattern_blocks.reported(len(supports), mask):
            if taken and (hits + supports[index] > most or taken >= most_patterns):
                yield range(first, index)
                first, hits, taken = index, 0, 0
            hits += supports[index]
            taken += 1
        if taken:
            yield range(first, len(supports))

    def scan(
        self,
        patterns: _kernel.Patterns,
        among: range,
        mask: bytes,
        take: Callable[[ShardRef, Iterator[Hits]], None],
        *,
        counted: bool = False,
    ) -> None:
        """Call `take` with each shard's hits, in parts. It is called from several threads."""
        worker = self.threads.worker
        detail = _kernel.Detail.occurrences if counted else _kernel.Detail.graphs
        limits = self.tiling.limits(worker.stop, detail=detail)
        stride = len(among)  # what one shard shows to be too many patterns, the next does not try

        @lru_cache(1)
        def plan(first: int, last: int) -> _kernel.Plan:
            return _kernel.Plan.to_match(patterns, first, last, mask)

        def parts(shard: ShardRef) -> Iterator[Hits]:
            nonlocal stride
            tiles, first = worker.tiles(self.tiling, shard), among.start
            most = max(2 * MOST_HITS, shard.graphs)
            while first < among.stop:
                last = min(first + stride, first + MOST_PAIRS // shard.graphs + 1, among.stop)
                table = _kernel.HitTable(first, last, shard.graphs)
                if not counted:
                    table.mark(tiles, plan(first, last), limits)
                elif not table.count(tiles, plan(first, last), limits, most):
                    stride = (last - first) // 2
                    continue
                yield from _parts(table, first, last)
                first = last

        shards = self.collection.shards
        with closing(self.threads.apply(lambda shard: take(shard, parts(shard)), shards)) as done:
            for _ in done:
                pass

    def block_class_rows(
        self, patterns: _kernel.Patterns, mask: bytes
    ) -> Iterator[dict[int, list[int]]]:
        """`class_rows` for a whole block, one pass over the shards at a time."""
        for among in self.ranges(patterns.supports(), mask):
            yield self.class_rows(patterns, among, mask)

    def class_rows(
        self, patterns: _kernel.Patterns, among: range, mask: bytes
    ) -> dict[int, list[int]]:
        """By index: a pattern's support in each class, and then in the graphs that have none."""
        indexes = np.array([index for index in among if not mask or mask[index]])
        width = len(self.collection.classes) + 1
        table, lock = np.zeros((len(indexes), width), np.int64), threading.Lock()

        def add(shard: ShardRef, parts: Iterator[Hits]) -> None:
            classes = self._classes_in(shard)
            for hits in parts:
                found, counts = hits.by_group(classes, width)
                with lock:
                    table[indexes.searchsorted(hits.first + found)] += counts

        self.scan(patterns, among, mask, add)
        return dict(zip(indexes.tolist(), table.tolist(), strict=True))

    def _classes_in(self, shard: ShardRef) -> NDArray[np.uint16]:
        """Each graph's place among the classes, or their number if it has none."""
        if (found := self._classes.get(shard.number)) is None:
            numbers = {name: number for number, name in enumerate(self.collection.classes)}
            names = shard.load().classes()
            found = np.array([numbers.get(name, len(numbers)) for name in names], np.uint16)
            if self.collection.graphs <= _MOST_CLASSES_KEPT:
                self._classes[shard.number] = found
        return found
