"""Picks the patterns for --cover: each is the one that is in the most graphs not yet covered.

The number of graphs that a pattern would add can only fall as others are picked. So its last count
is an upper bound, and only the patterns with the highest bounds are counted again (Minoux's lazy
greedy method).
"""

import heapq
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.base.machine import spool
from oofsg.engine import pattern_blocks
from oofsg.matching.matcher import Hits, Matcher
from oofsg.mining.checkpoints import Pause
from oofsg.shards.parts import ShardRef
from oofsg_storage.schema import PatternBlock

Pick = tuple[int, int, int]
"""A block's place among all of the run's, a pattern's index there, and the graphs that it adds."""

# Patterns of a block that are counted in one pass. Each further pass for one pick takes four times
# as many, so neither the passes nor the needless counts come to much.
FIRST_BATCH = 64

_BOUND = np.dtype([("adds", "<i8"), ("picks", "<i8")])  # a count, and after how many picks


def further_picks(
    blocks: Sequence[PatternBlock], matcher: Matcher, earlier: Sequence[Pick], pause: Pause
) -> Iterator[Pick]:
    """Until none adds a graph. The matcher sees the graphs in which the supports were counted."""
    with spool() as file:
        cover = _Cover(blocks, matcher, file, pause)
        for at, index, _ in earlier:
            cover.take(at, index)
        while pick := cover.best():
            yield pick
            cover.take(*pick[:2])


class _Cover:
    """In memory are a bit for each graph and one block's bounds. The other bounds are in a file."""

    def __init__(
        self, blocks: Sequence[PatternBlock], matcher: Matcher, file: IO[bytes], pause: Pause
    ) -> None:
        self._blocks = blocks
        self._matcher = matcher
        self._file = file
        self._pause = pause
        self._picks = 0
        shards = matcher.collection.shards
        self._uncovered = [np.packbits(np.ones(shard.graphs, bool)) for shard in shards]
        self._offsets: dict[int, int] = {}
        self._heap: list[tuple[int, int]] = []  # each block's highest bound, negated, and its place
        for at, block in enumerate(blocks):
            if block.reported:
                bounds = np.zeros(block.size, _BOUND)
                bounds["adds"] = self._patterns(at).supports()
                if mask := pattern_blocks.mask_of(block):
                    bounds["adds"] *= np.frombuffer(mask, np.uint8)
                self._offsets[at] = file.tell()
                file.write(bounds.tobytes())
                heapq.heappush(self._heap, (-int(bounds["adds"].max()), at))

    def best(self) -> Pick | None:
        """Both the heap and `argmax` give the earliest of equals."""
        passes: Counter[int] = Counter()
        while self._heap and self._heap[0][0]:
            at = self._heap[0][1]
            self._file.seek(self._offsets[at])
            data = self._file.read(self._blocks[at].size * _BOUND.itemsize)
            bounds = np.frombuffer(data, _BOUND).copy()
            index = int(bounds["adds"].argmax())
            if bounds["picks"][index] == self._picks:
                return at, index, int(bounds["adds"][index])
            self._count_again(at, bounds, FIRST_BATCH * 4 ** passes[at])
            self._file.seek(self._offsets[at])
            self._file.write(bounds.tobytes())
            heapq.heapreplace(self._heap, (-int(bounds["adds"].max()), at))
            passes[at] += 1
            self._pause()
        return None

    def take(self, at: int, index: int) -> None:
        def cover(shard: ShardRef, hits: Hits, uncovered: NDArray[Any]) -> None:
            uncovered[hits.graphs] = 0
            self._uncovered[shard.number] = np.packbits(uncovered)

        self._scan(at, np.array([index]), cover)
        self._picks += 1

    def _count_again(self, at: int, bounds: NDArray[Any], most: int) -> None:
        stale = np.flatnonzero((bounds["picks"] < self._picks) & (bounds["adds"] > 0))
        chosen = stale[np.argsort(-bounds["adds"][stale], kind="stable")[:most]]
        bounds[chosen], lock = (0, self._picks), threading.Lock()

        def count(_: ShardRef, hits: Hits, uncovered: NDArray[Any]) -> None:
            adds = np.bincount(hits.patterns[uncovered[hits.graphs] > 0], minlength=len(bounds))
            with lock:
                bounds["adds"] += adds

        self._scan(at, chosen, count)

    def _scan(
        self, at: int, indexes: NDArray[Any], use: Callable[[ShardRef, Hits, NDArray[Any]], None]
    ) -> None:
        def take(shard: ShardRef, parts: Iterator[Hits]) -> None:
            uncovered = np.unpackbits(self._uncovered[shard.number], count=shard.graphs)
            for hits in parts if uncovered.any() else ():
                use(shard, hits, uncovered)

        patterns, mask = self._patterns(at), np.zeros(self._blocks[at].size, np.uint8)
        mask[indexes] = 1
        for among in self._matcher.ranges(patterns.supports(), mask.tobytes()):
            self._matcher.scan(patterns, among, mask.tobytes(), take)

    def _patterns(self, at: int) -> _kernel.Patterns:
        return pattern_blocks.load(self._blocks[at], self._matcher.tiling.alphabet)
