"""Lists a pattern's embeddings, graph by graph in the order of the input.

The kernel finds embeddings in another order, and one graph may have more than fit on any disk. So
they are sorted, or fetched, a bounded number at a time.
"""

from collections.abc import Iterator
from io import BytesIO
from itertools import groupby, islice
from operator import itemgetter
from typing import IO

import numpy as np

from oofsg import _kernel
from oofsg.base.machine import spool
from oofsg.base.masks import EVERY
from oofsg.engine.tiling import Tiling
from oofsg.matching.images import Embedding
from oofsg.matching.matcher import Matcher
from oofsg.shards.parts import ShardRef

PAGE_BYTES = 2**21  # of records that are sorted in memory

_RECORD_BYTES = 2**15  # that are turned into Python objects at once
_DETAIL = _kernel.Detail.embeddings


class _OutOfRoom(Exception):
    """Ends a match whose records outgrow their room."""


class Embedder:
    """Keeps the tiles of the first shards that fit, as every pattern reads them in order."""

    def __init__(self, matcher: Matcher) -> None:
        self._tiling = matcher.tiling
        self._shards = matcher.collection.shards
        self._room = matcher.threads.worker.cache_bytes
        self._kept: dict[int, tuple[_kernel.Shard, _kernel.Tiles]] = {}

    def embeddings(
        self, patterns: _kernel.Patterns, index: int, most: int | None = None
    ) -> Iterator[Embedding]:
        return islice(self._all(patterns, index), most)

    def in_shards(
        self, patterns: _kernel.Patterns, index: int
    ) -> Iterator[tuple[_kernel.Shard, int, list[int]]]:
        """Each embedding as its shard, its graph's index there, and its vertices by number."""
        replay = Replay(self._tiling, patterns, index)
        for ref in self._shards:
            shard, tiles = self._tiled(ref)
            for _, graph, *vertices in replay.records(shard, tiles, range(ref.graphs)):
                yield shard, graph, vertices

    def _all(self, patterns: _kernel.Patterns, index: int) -> Iterator[Embedding]:
        for (shard, graph), group in groupby(self.in_shards(patterns, index), itemgetter(0, 1)):
            name, ids = shard.name(graph), shard.vertex_ids(graph)
            for _, _, vertices in group:
                yield name, tuple([ids[vertex] for vertex in vertices])

    def _tiled(self, ref: ShardRef) -> tuple[_kernel.Shard, _kernel.Tiles]:
        if ref.number in self._kept:
            return self._kept[ref.number]
        shard = ref.load()
        tiles = self._tiling.tiles(shard, EVERY, _DETAIL)
        if tiles.size + ref.stored_bytes <= self._room or not self._kept:
            self._room -= tiles.size + ref.stored_bytes
            self._kept[ref.number] = shard, tiles
        return shard, tiles


class Replay:
    """The kernel's records for one pattern: its index, a graph, and the vertices."""

    def __init__(self, tiling: Tiling, patterns: _kernel.Patterns, index: int) -> None:
        self._tiling = tiling
        self._plan = _kernel.Plan.to_match(patterns, index, index + 1, EVERY)
        self._width = 2 + len(patterns.describe(index)[0])

    def first_embedding(self, tiles: _kernel.Tiles) -> list[int]:
        """The vertices of one embedding, in the tiles of one graph that holds the pattern."""
        file = BytesIO()
        self._fill(file, tiles, 0, 0)
        return memoryview(file.read(4 * self._width)).cast("I")[2:].tolist()

    def records(
        self, shard: _kernel.Shard, tiles: _kernel.Tiles, graphs: range
    ) -> Iterator[list[int]]:
        """`tiles` are those of `graphs`. They group graphs by size, so the records need sorting."""
        if len(graphs) == 1:
            yield from self._paged(tiles)
            return
        with spool() as file:
            whole = self._fill(file, tiles, 0, PAGE_BYTES)
            data = file.read() if whole else b""
        if whole:
            records = np.frombuffer(data, "<u4").reshape(-1, self._width)
            records = records[np.argsort(records[:, 1], kind="stable")]
            stride = _RECORD_BYTES // (4 * self._width) + 1
            for first in range(0, len(records), stride):
                yield from records[first : first + stride].tolist()
            return
        for half in graphs[: len(graphs) // 2], graphs[len(graphs) // 2 :]:
            mask = bytes(half.start) + b"\1" * len(half) + bytes(len(shard) - half.stop)
            tiles = self._tiling.tiles(shard, mask, _DETAIL)
            yield from self.records(shard, tiles, half)

    def _paged(self, tiles: _kernel.Tiles) -> Iterator[list[int]]:
        """One graph may hold more than any disk, so find only a few times what was taken so far."""
        taken, whole = 0, False
        stride = (_RECORD_BYTES // (4 * self._width) + 1) * 4 * self._width
        while not whole:
            with spool() as file:
                whole = self._fill(file, tiles, taken, max(PAGE_BYTES, taken))
                while data := file.read(stride):
                    taken += len(data)
                    yield from np.frombuffer(data, "<u4").reshape(-1, self._width).tolist()

    def _fill(self, file: IO[bytes], tiles: _kernel.Tiles, skip: int, most: int) -> bool:
        """Write the records after `skip` bytes, about `most` of them. Tell whether that is all."""
        seen = 0

        def take(frame: bytes) -> None:
            nonlocal seen
            file.write(frame[max(0, skip - seen) :])
            seen += len(frame)
            if seen > skip + most:
                raise _OutOfRoom

        limits = self._tiling.limits(_kernel.StopFlag(), detail=_DETAIL)
        try:
            _kernel.match(tiles, self._plan, _DETAIL, limits, take)
        except _OutOfRoom:
            return False
        finally:
            file.seek(0)
        return True
