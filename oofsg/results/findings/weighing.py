"""Computes the scores of a block's patterns, and bounds on the scores of their supergraphs.

It matches the patterns to count their graphs in each cell, and `bounds.py` does the arithmetic.
"""

import threading
from collections.abc import Iterator

import numpy as np

from oofsg import _kernel
from oofsg.matching.matcher import Hits, Matcher
from oofsg.results.findings.bounds import Cells
from oofsg.results.findings.outcome import Reals, first_graphs
from oofsg.shards.parts import ShardRef

_MOST_COUNTS = 2**17  # in one table. The arithmetic makes several copies of it.


class Weigher:
    def __init__(
        self, matcher: Matcher, cells: Cells, ranks: Reals | None, skipped: int | None = None
    ) -> None:
        """If the matcher leaves out the graphs of one cell, that is `skipped`. Its counts are what
        remains of the patterns' supports."""
        self._matcher = matcher
        self._cells = cells
        self._ranks = ranks
        self._skipped = skipped
        self._firsts = first_graphs(matcher.collection)

    def weigh(self, patterns: _kernel.Patterns, mask: bytes) -> tuple[Reals, Reals]:
        """Each pattern's score and bound. Both are 0 for one that the mask leaves out."""
        cells, supports = self._cells, np.array(patterns.supports())
        scores, bounds = np.zeros(len(patterns)), np.zeros(len(patterns))
        indexes = np.flatnonzero(np.frombuffer(mask, np.uint8)) if mask else np.arange(len(scores))
        stride = _MOST_COUNTS // (cells.count + 1) + 1
        for first in range(0, len(indexes), stride):
            some = indexes[first : first + stride]
            counts, sums = self._count(patterns, some, mask)
            if self._skipped is not None:
                counts[:, self._skipped] = supports[some] - counts.sum(axis=1)
            table = counts[:, :-1].reshape(len(some), *cells.shape)
            scores[some], bounds[some] = cells.scores(table, sums), cells.bounds(table)
        return scores, np.maximum(scores, bounds)

    def _count(
        self, patterns: _kernel.Patterns, indexes: np.ndarray, mask: bytes
    ) -> tuple[Reals, Reals | None]:
        """Ranks are whole or halves, so their sums do not depend on the order of the shards."""
        width, lock = self._cells.count + 1, threading.Lock()
        counts, sums = np.zeros((len(indexes), width)), np.zeros(len(indexes))

        def add(shard: ShardRef, parts: Iterator[Hits]) -> None:
            own = slice(self._firsts[shard.number], self._firsts[shard.number] + shard.graphs)
            for hits in parts:
                found, more = hits.by_group(self._cells.of_graphs[own], width)
                rows = indexes.searchsorted(hits.first + found)
                with lock:
                    counts[rows] += more
                    if self._ranks is not None:
                        ranks = self._ranks[own].take(hits.graphs)
                        sums[rows] += np.add.reduceat(ranks, hits.starts[found])

        self._matcher.scan(patterns, range(indexes[0], indexes[-1] + 1), mask, add)
        return counts, None if self._ranks is None else sums
