"""Whether the graphs that hold a pattern have other values than the rest: Mann-Whitney's test."""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.matching.matcher import Hits, Matcher
from oofsg.results.scores import rounded
from oofsg.shards.collection import Collection
from oofsg.shards.parts import ShardRef

# As in scipy, the test is exact if no values tie and one side has at most this many.
_EXACT_SIDE = 8
_EXACT_VALUES = 50_000  # the distributions for more would take over 10 MB
_DIGITS = 12  # of a mean; the rest is rounding

Row = Sequence[Any]
"""Of the graphs that hold a pattern and have a value: their number, sum and sum of ranks."""


def _values_of(shard: ShardRef) -> NDArray[np.float64]:
    return np.array([float(text or "nan") for text in shard.load().classes()])


class ValueTest:
    """Graphs without a value are on neither side."""

    def __init__(self, collection: Collection, patterns: int) -> None:
        self.tests = patterns
        values, first = np.empty(collection.graphs), 0
        for shard in collection.shards:
            some = _values_of(shard)
            some = some[~np.isnan(some)]
            values[first : first + len(some)], first = some, first + len(some)
        self._sorted = values[:first]
        self._sorted.sort()
        self.graphs = first  # that have a value
        self._total = np.longdouble(0)
        self._ties = 0.0  # the sum of t³ - t over groups of t equal values
        for some in np.array_split(self._sorted, len(collection.shards)):
            equal = self._sorted.searchsorted(some, "right") - self._sorted.searchsorted(some)
            self._ties += float((equal.astype(float) ** 2 - 1).sum())
            self._total += some.sum(dtype=np.longdouble)

    def rows(
        self, matcher: Matcher, patterns: _kernel.Patterns, among: range, mask: bytes
    ) -> dict[int, Row]:
        indexes = np.array([index for index in among if not mask or mask[index]])
        tables = {}

        def add(shard: ShardRef, parts: Iterator[Hits]) -> None:
            values, every = _values_of(shard), self._sorted
            ranks = (every.searchsorted(values) + every.searchsorted(values, "right") + 1) / 2
            columns = np.array([np.ones(len(values)), values, ranks], np.longdouble)
            columns[:, np.isnan(values)] = 0
            table = tables[shard.number] = np.zeros((len(indexes), 3), np.longdouble)
            for hits in parts:
                found = np.flatnonzero(hits.sizes)
                rows = indexes.searchsorted(hits.first + found)
                for at, column in enumerate(columns):
                    table[rows, at] = np.add.reduceat(column.take(hits.graphs), hits.starts[found])

        matcher.scan(patterns, among, mask, add)
        # In the shards' order, so that rounding does not depend on the threads.
        total: Any = sum(tables[number] for number in sorted(tables))
        return dict(zip(indexes.tolist(), total, strict=True))

    def means(self, row: Row) -> tuple[float | None, float | None]:
        """With the pattern, and without it."""
        others = len(self._sorted) - row[0]
        return _mean(row[1], row[0]), _mean(self._total - row[1], others)

    def p_value(self, row: Row) -> float:
        count, holders = len(self._sorted), int(row[0])
        few, pairs = min(holders, count - holders), holders * (count - holders)
        if not pairs:
            return 1.0
        wins = float(row[2] - holders * (holders + 1) // 2)
        statistic = min(wins, pairs - wins)
        if few <= _EXACT_SIDE and not self._ties and count <= _EXACT_VALUES:
            return min(1.0, 2 * float(_exact_tail(few, count - few)[int(statistic)]))
        variance = self._variance(holders)
        if variance <= 0 or self._sorted[0] == self._sorted[-1]:
            return 1.0
        return min(1.0, math.erfc((pairs / 2 - statistic - 0.5) / math.sqrt(2 * variance)))

    def p_adjusted(self, row: Row) -> float:
        return min(1.0, self.p_value(row) * self.tests)

    def level(self, max_p: float) -> float:
        """The highest p-value that passes `max_p` once it is corrected."""
        return max_p / max(1, self.tests)

    def least_p_value(self, support: int) -> float:
        """That of a pattern which is in just the graphs with the lowest values, or the highest."""
        p_values = []
        for some in self._sorted[:support], self._sorted[self.graphs - support :]:
            twice = self._sorted.searchsorted(some) + self._sorted.searchsorted(some, "right") + 1
            p_values.append(self.p_value((support, 0, int(twice.sum()) / 2)))
        return min(p_values)

    def score(self, row: Row) -> float:
        """With all graphs in one stratum."""
        count, holders = self.graphs, int(row[0])
        if not 0 < holders < count or self._sorted[0] == self._sorted[-1]:
            return 0.0
        return rounded(float(row[2] - holders * (count + 1) / 2) ** 2 / self._variance(holders))

    def passes(self, row: Row, max_complement: int | None, max_p: float | None) -> bool:
        return max_p is None or self.p_adjusted(row) <= max_p

    def _variance(self, holders: int) -> float:
        """Of the holders' sum of ranks under chance, corrected for ties."""
        count = self.graphs
        return holders * (count - holders) / 12 * (count + 1 - self._ties / (count * (count - 1)))


def _mean(total: Any, count: Any) -> float | None:
    return float(f"{float(total / count):.{_DIGITS}g}") if count else None


@functools.lru_cache(maxsize=_EXACT_SIDE)
def _exact_tail(few: int, many: int) -> NDArray[np.float64]:
    """The chance that the statistic is at most 0, 1, and so on, up to its mean.

    The ways to get each are the coefficients of the product of (1 - q^(many + i)) / (1 - q^i).
    """
    ways = np.zeros(few * many // 2 + 1)
    ways[0] = 1
    for i in range(1, few + 1):
        ways[many + i :] -= ways[: max(0, len(ways) - many - i)].copy()
        for start in range(i):
            ways[start::i] = ways[start::i].cumsum()
    ways /= float(math.comb(few + many, few))
    return ways.cumsum()
