"""The mean distances in the occurrences of geometric patterns.

The mean is over all embeddings, so pairs that a symmetry of the pattern swaps have the same one.
Distances are summed as whole numbers, so that neither threads nor shards can change a digit.
"""

import math
import threading
from collections.abc import Sequence
from contextlib import closing

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.base.masks import EVERY
from oofsg.matching.matcher import Matcher
from oofsg.shards.parts import ShardRef

Distances = tuple[float, ...]
"""One for each edge of a pattern, in their order."""

_UNITS_PER_STEP = 2**16
_ROWS_AT_ONCE = 2**14  # Their sums stay exact in a double, and their arrays take about 2 MB.
_MOST_DISTANCES = 2**16  # of the patterns of one pass over the shards
_GROWTH = 16


def coordinates_of(shard: _kernel.Shard) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """A row for each point of the shard, and the row at which each graph begins."""
    parts = [np.array(shard.coordinates(graph), np.float64) for graph in range(len(shard))]
    return np.concatenate(parts).reshape(-1, 3), np.cumsum([0, *shard.vertex_counts()])


class MeanDistances:
    """Computes the mean distances of patterns on demand.

    One pass over the shards can serve many patterns. So while the caller asks for patterns in their
    order, each pass computes more of the following ones ahead.
    """

    def __init__(self, matcher: Matcher, step: float) -> None:
        self._matcher = matcher
        self._unit = step / _UNITS_PER_STEP
        self._digits = 3 - math.floor(math.log10(step))  # down to a thousandth of a step
        self._patterns: _kernel.Patterns | None = None
        self._known: dict[int, Distances] = {}  # by index in `_patterns`
        self._ahead = 1

    def of_one(self, patterns: _kernel.Patterns, indexes: Sequence[int], at: int) -> Distances:
        """Of the pattern `indexes[at]`. The indexes are those that its block reports."""
        if patterns is not self._patterns or indexes[at] not in self._known:
            follows = at == 0 or (patterns is self._patterns and indexes[at - 1] in self._known)
            self._ahead = min(self._ahead * _GROWTH, _MOST_DISTANCES) if follows else 1
            edges = len(patterns.describe(indexes[at])[1])
            some = indexes[at : at + min(self._ahead, _MOST_DISTANCES // edges)]
            self._known = dict(zip(some, self.of(patterns, some), strict=True))
            self._patterns = patterns
        return self._known[indexes[at]]

    def of(self, patterns: _kernel.Patterns, indexes: Sequence[int]) -> list[Distances]:
        """The indexes must rise. All patterns of a block join the same pairs of positions."""
        labels, edges = patterns.describe(indexes[0])
        mask = np.zeros(len(patterns), np.uint8)
        mask[indexes] = 1
        plan = _kernel.Plan.to_match(patterns, indexes[0], indexes[-1] + 1, mask.tobytes())
        sums = _Sums(np.array(indexes), [edge[:2] for edge in edges], len(labels), self._unit)
        matcher, detail = self._matcher, _kernel.Detail.embeddings
        limits = matcher.tiling.limits(matcher.threads.worker.stop, detail=detail)

        def add(shard: ShardRef) -> None:
            loaded = shard.load()
            points, tiles = coordinates_of(loaded), matcher.tiling.tiles(loaded, EVERY, detail)
            _kernel.match(tiles, plan, detail, limits, lambda frame: sums.add(frame, *points))

        with closing(matcher.threads.apply(add, matcher.collection.shards)) as done:
            for _ in done:
                pass
        return [tuple(round(mean, self._digits) for mean in row) for row in sums.means()]


class _Sums:
    """Takes the kernel's records from any thread. Each is a pattern, a graph and the vertices."""

    def __init__(
        self, indexes: NDArray[np.int64], pairs: list[tuple[int, int]], points: int, unit: float
    ) -> None:
        self._indexes, self._pairs, self._width, self._unit = indexes, pairs, 2 + points, unit
        self._totals = np.zeros((len(pairs), len(indexes)), np.int64)
        self._counts = np.zeros(len(indexes), np.int64)
        self._lock = threading.Lock()

    def add(self, frame: bytes, points: NDArray[np.float64], starts: NDArray[np.int64]) -> None:
        records, size = np.frombuffer(frame, "<u4").reshape(-1, self._width), len(self._indexes)
        for first in range(0, len(records), _ROWS_AT_ONCE):
            some = records[first : first + _ROWS_AT_ONCE]
            rows, offsets = self._indexes.searchsorted(some[:, 0]), starts[some[:, 1]]
            totals = np.empty_like(self._totals)
            for at, (a, b) in enumerate(self._pairs):
                apart = points.take(offsets + some[:, 2 + a], 0)
                apart -= points.take(offsets + some[:, 2 + b], 0)
                units = np.rint(np.sqrt(np.einsum("ij,ij->i", apart, apart)) / self._unit)
                totals[at] = np.bincount(rows, units, size)
            with self._lock:
                self._totals += totals
                self._counts += np.bincount(rows, minlength=size)

    def means(self) -> list[list[float]]:
        means: list[list[float]] = (self._totals / self._counts * self._unit).T.tolist()
        return means
