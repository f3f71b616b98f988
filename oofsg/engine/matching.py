"""Replays patterns over shards to learn where they occur. Every where-list comes from here."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.engine import blocks
from oofsg.engine.budget import Budget
from oofsg.engine.collection import Collection, ShardRef
from oofsg.engine.control import Clock
from oofsg.engine.executor import Threads
from oofsg.engine.scope import Search, walk_limits
from oofsg.engine.shelf import Shelf
from oofsg.engine.site import Site

MOST_HITS = 400_000  # pairs of a pattern and a graph that one thread holds
MOST_SPOOLED = 20_000_000  # such pairs that one pass over the shards leaves in a temporary file

_HIT = np.dtype([("pattern", "<u4"), ("graph", "<u4")])
_COUNTED_HIT = np.dtype([*_HIT.descr, ("count", "<u8")])


class Full(Exception):
    """Ends a match whose records outgrow their room."""


@dataclass(frozen=True)
class Hits:
    """Which graphs of one shard hold which patterns, sorted by pattern and then by graph."""

    patterns: NDArray[np.uint32]  # indexes in their block
    graphs: NDArray[np.uint32]  # indexes in the shard
    counts: NDArray[Any]  # distinct occurrences, if asked for; objects where one passes 64 bits

    def runs(self) -> Iterator[tuple[int, slice]]:
        """Each pattern that occurs, and its part of the columns."""
        starts = np.flatnonzero(np.diff(self.patterns, prepend=-1))
        bounds = [*starts.tolist(), len(self.patterns)]
        for at, pattern in enumerate(self.patterns[starts].tolist()):
            yield pattern, slice(bounds[at], bounds[at + 1])


def find_hits(
    tiles: _kernel.Tiles, plan: _kernel.Plan, stop: _kernel.StopFlag, most: int, counted: bool
) -> Hits:
    """Raises `Full` if there are more than `most`."""
    found, record = bytearray(), _COUNTED_HIT if counted else _HIT

    def take(frame: bytes) -> None:
        found.extend(frame)
        if len(found) > most * record.itemsize:
            raise Full

    detail = _kernel.Detail.occurrences if counted else _kernel.Detail.graphs
    huge = _kernel.match(tiles, plan, detail, walk_limits(stop), take)
    records = np.frombuffer(found, record)
    keys = records["pattern"].astype(np.uint64) << np.uint64(32) | records["graph"]
    order = np.argsort(keys, kind="stable")
    counts = records["count"][order] if counted else np.empty(0, np.uint64)
    if huge:
        counts = counts.astype(object)
    for pattern, graph, digits in huge:
        at = np.searchsorted(keys, np.uint64(pattern << 32 | graph), sorter=order)
        counts[at] = int.from_bytes(digits, "little")
    return Hits(records["pattern"][order], records["graph"][order], counts)


class Matcher:
    """Finds a run's patterns in all graphs of a collection, which need not be the run's own."""

    def __init__(self, search: Search, collection: Collection, threads: Threads) -> None:
        self.search = search
        self.collection = collection
        self.threads = threads

    @classmethod
    def within(cls, budget: Budget, search: Search, collection: Collection) -> "Matcher":
        """One with threads of its own."""
        shares = budget.for_search(collection.largest_shard, 0)
        threads = Threads(Site(Shelf("", 0), shares.cache), shares.threads, Clock())
        return cls(search, collection, threads)

    def ranges(
        self, supports: Sequence[int], mask: bytes, most: int = MOST_SPOOLED
    ) -> Iterator[range]:
        """Cut a block into ranges, each for one pass, with about `most` hits.

        In memory a pattern costs an entry for each shard or for each class.
        """
        entries = 8 + len(self.collection.shards) + len(self.collection.classes)
        first = hits = taken = 0
        for index in blocks.reported(len(supports), mask):
            if taken and (hits + supports[index] > most or taken * entries > MOST_HITS):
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
        site = self.threads.site
        stride = len(among)  # what one shard shows to be too many patterns, the next does not try

        def parts(shard: ShardRef) -> Iterator[Hits]:
            nonlocal stride
            tiles, first = site.tiles(self.search, shard), among.start
            while first < among.stop:
                last = min(first + stride, among.stop)
                plan = _kernel.Plan.to_match(patterns, first, last, mask)
                try:
                    hits = find_hits(tiles, plan, site.stop, max(MOST_HITS, shard.graphs), counted)
                except Full:
                    stride = (last - first) // 2
                    continue
                first = last
                if len(hits.graphs):
                    yield hits

        shards = self.collection.shards
        with closing(self.threads.apply(lambda shard: take(shard, parts(shard)), shards)) as done:
            for _ in done:
                pass

    def class_rows(
        self, patterns: _kernel.Patterns, among: range, mask: bytes
    ) -> dict[int, list[int]]:
        """By index: a pattern's support in each class, and then in the graphs that have none."""
        numbers = {name: number for number, name in enumerate(self.collection.classes)}
        indexes = np.array([index for index in among if not mask or mask[index]])
        table = np.zeros((len(indexes), len(numbers) + 1), np.int64)
        lock = threading.Lock()

        def add(shard: ShardRef, parts: Iterator[Hits]) -> None:
            classes = np.array([numbers.get(name, len(numbers)) for name in shard.load().classes()])
            for hits in parts:
                cells = indexes.searchsorted(hits.patterns) * table.shape[1] + classes[hits.graphs]
                counts = np.bincount(cells, minlength=table.size).reshape(table.shape)
                with lock:
                    np.add(table, counts, out=table)

        self.scan(patterns, among, mask, add)
        return dict(zip(indexes.tolist(), table.tolist(), strict=True))
