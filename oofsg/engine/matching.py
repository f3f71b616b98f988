"""Replays patterns over shards to learn where they occur. Every where-list comes from here."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.engine import blocks, machine
from oofsg.engine.collection import Collection, ShardRef
from oofsg.engine.executor import Threads
from oofsg.engine.scope import EVERY, Search, walk_limits

MOST_HITS = 400_000  # pairs of a pattern and a graph that one thread holds

_HIT = np.dtype([("pattern", "<u4"), ("graph", "<u4")])
_COUNTED_HIT = np.dtype([*_HIT.descr, ("count", "<u8")])


@dataclass(frozen=True)
class Hits:
    """Which graphs of one shard hold which patterns, sorted by pattern and then by graph."""

    patterns: NDArray[np.uint32]  # indexes in their block
    graphs: NDArray[np.uint32]  # indexes in the shard
    counts: list[int]  # distinct occurrences, if they were asked for

    def runs(self) -> Iterator[tuple[int, slice]]:
        """Each pattern that occurs, and its part of the columns."""
        patterns, starts = np.unique(self.patterns, return_index=True)
        bounds = [*starts.tolist(), len(self.patterns)]
        for at, pattern in enumerate(patterns.tolist()):
            yield pattern, slice(bounds[at], bounds[at + 1])


def find_hits(
    tiles: _kernel.Tiles, plan: _kernel.Plan, stop: _kernel.StopFlag, *, counted: bool = False
) -> Hits:
    found = bytearray()
    detail = _kernel.Detail.occurrences if counted else _kernel.Detail.graphs
    huge = _kernel.match(tiles, plan, detail, walk_limits(stop), found.extend)
    records = np.frombuffer(found, _COUNTED_HIT if counted else _HIT)
    keys = records["pattern"].astype(np.uint64) << np.uint64(32) | records["graph"]
    order = np.argsort(keys, kind="stable")
    counts = records["count"][order].tolist() if counted else []
    for pattern, graph, digits in huge:
        at = np.searchsorted(keys, np.uint64(pattern << 32 | graph), sorter=order)
        counts[at] = int.from_bytes(digits, "little")
    return Hits(records["pattern"][order], records["graph"][order], counts)


def ranges(most_hits: Sequence[int], mask: bytes) -> Iterator[range]:
    """Cut a block into ranges whose hits stay within memory, given a bound for each pattern."""
    first, total = 0, 0
    for index in blocks.reported(len(most_hits), mask):
        if total and total + most_hits[index] > MOST_HITS:
            yield range(first, index)
            first, total = index, 0
        total += most_hits[index] + 1
    if total:
        yield range(first, len(most_hits))


def spool() -> "tempfile.SpooledTemporaryFile[bytes]":
    """Room for a list that may not fit in memory."""
    return tempfile.SpooledTemporaryFile(2**22, dir=machine.temporary_folder())


def embeddings(
    shard: _kernel.Shard, tiles: _kernel.Tiles, patterns: _kernel.Patterns, index: int
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """The graph and the vertex ids of each embedding, from tiles made with `every_vertex`."""
    plan = _kernel.Plan.to_match(patterns, index, index + 1, EVERY)
    width = 2 + len(patterns.describe(index)[0])
    limits = walk_limits(_kernel.StopFlag())
    with spool() as file:
        _kernel.match(tiles, plan, _kernel.Detail.embeddings, limits, file.write)
        file.seek(0)
        current, name, ids = -1, "", []
        while data := file.read(4 * width * 4096):
            for _, graph, *vertices in np.frombuffer(data, "<u4").reshape(-1, width).tolist():
                if graph != current:
                    current, name, ids = graph, shard.name(graph), shard.vertex_ids(graph)
                yield name, tuple(ids[vertex] for vertex in vertices)


class Matcher:
    """Finds a run's patterns in its own graphs, all of them, whatever its search was limited to."""

    def __init__(self, search: Search, collection: Collection, threads: Threads) -> None:
        self._search = search
        self.collection = collection
        self._threads = threads
        self._most_graphs = max((shard.graphs for shard in collection.shards), default=0)

    def ranges(self, supports: Sequence[int], mask: bytes) -> Iterator[range]:
        """A pattern costs its hits in one shard, an entry for each shard, or one for each class."""
        most = max(self._most_graphs, len(self.collection.shards))
        classes = len(self.collection.classes)
        return ranges([min(support, most) + classes for support in supports], mask)

    def hits(
        self, patterns: _kernel.Patterns, among: range, mask: bytes, *, counted: bool = False
    ) -> Iterator[tuple[_kernel.Shard, Hits]]:
        """Shard by shard, leaving out those with no hit."""
        plan = _kernel.Plan.to_match(patterns, among.start, among.stop, mask)
        site = self._threads.site

        def find(shard: ShardRef) -> tuple[_kernel.Shard, Hits] | None:
            found = find_hits(site.tiles(self._search, shard), plan, site.stop, counted=counted)
            return (site.load(shard), found) if len(found.graphs) else None

        with closing(self._threads.apply(find, self.collection.shards)) as results:
            yield from filter(None, results)

    def class_rows(
        self, patterns: _kernel.Patterns, among: range, mask: bytes
    ) -> dict[int, list[int]]:
        """By index: a pattern's support in each class, and then in the graphs that have none."""
        numbers = {name: number for number, name in enumerate(self.collection.classes)}
        indexes = [index for index in among if not mask or mask[index]]
        table = np.zeros((len(indexes), len(numbers) + 1), np.int64)
        for shard, found in self.hits(patterns, among, mask):
            classes = np.array([numbers.get(name, len(numbers)) for name in shard.classes()])
            cells = (
                np.searchsorted(indexes, found.patterns) * table.shape[1] + classes[found.graphs]
            )
            table += np.bincount(cells, minlength=table.size).reshape(table.shape)
        return dict(zip(indexes, table.tolist(), strict=True))
