"""A pattern's score, and the most that any pattern which holds it can score.

Graphs are grouped in cells, by stratum and then by class or by a band of values. A larger pattern
is in some of the smaller one's graphs. Within a stratum the score is convex, so it is highest where
the larger pattern keeps just the graphs at one end of the outcome (Morishita and Sese, 2000). By
the inequality of Cauchy and Schwarz, the sum of those highest scores bounds that over all strata.
"""

import bisect
from collections.abc import Iterator

import numpy as np

from oofsg.results.findings.outcome import Numbers, Reals, Strata, all_rounded

_BANDS = 16  # of values. A bound takes each graph for the extreme of its band.
_ROUNDING = 1e-12


class Cells:
    """A table of counts has an axis for the patterns, one for the strata and one for the bands."""

    def __init__(self, strata: Strata, *, measured: bool) -> None:
        outcome, self._strata = strata.outcome, strata
        known = outcome.known
        if measured:
            width, ranks = _BANDS, outcome.values
            bands = (ranks * (width / (np.count_nonzero(known) + 1))).astype(np.uint32)
        elif len(outcome.directions) == 1:
            width, bands = 2, outcome.values.astype(np.uint32)
        else:
            width, bands = len(outcome.directions), outcome.columns
        self.shape = strata.count, width
        self.count = strata.count * width
        self.of_graphs: Numbers = strata.numbers * np.uint32(width) + bands
        """The graphs of which nothing is known are in the cell `count`, which no table has."""
        own = self.of_graphs[known]
        self._sizes = np.bincount(own, minlength=self.count).reshape(1, *self.shape).astype(float)
        self._lowest = self._highest = np.array([0.0, 1.0])
        if measured:
            lowest, highest = np.full(self.count, float(len(own))), np.zeros(self.count)
            np.minimum.at(lowest, own, outcome.values[known])
            np.maximum.at(highest, own, outcome.values[known])
            self._lowest, self._highest = lowest.reshape(self.shape), highest.reshape(self.shape)

    def scores(self, counts: Reals, sums: Reals | None) -> Reals:
        """`sums` are those of each pattern's ranks, where the outcome is no class."""
        strata, best = self._strata, np.zeros(len(counts))
        held = counts.sum(axis=2)
        pairs = held * (strata.sizes[:-1] - held)
        for column, table in self._by_column(counts):
            total = table[:, :, 1].sum(axis=1) if sums is None else sums
            excess = total - (held * strata.means[:-1, column]).sum(axis=1)
            variance = (pairs * strata.spreads[:-1, column]).sum(axis=1)
            best = np.maximum(best, _ratio(excess**2, variance))
        return all_rounded(best)

    def bounds(self, counts: Reals) -> Reals:
        best = np.zeros(len(counts))
        for column, table in self._by_column(counts):
            for upwards in True, False:
                best = np.maximum(best, self._bound(table, column, upwards))
        return all_rounded(best)

    def best_possible(self, support: int) -> float:
        """No pattern that is in at most so many graphs scores more."""
        best = 0.0
        for column, sizes in self._by_column(self._sizes):
            for upwards in True, False:
                ends = sizes[:, :, ::-1] if upwards else sizes
                taken = np.clip(support - (ends.cumsum(axis=2) - ends), 0, ends)
                table = taken[:, :, ::-1] if upwards else taken
                best = max(best, self._bound(table, column, upwards)[0])
        return float(all_rounded(np.array([best]))[0])

    def least_support(self, score: float) -> int:
        """The least support with which a pattern can reach this score."""
        supports = range(len(self.of_graphs) + 1)
        return bisect.bisect_left(supports, score, key=self.best_possible)

    def _by_column(self, counts: Reals) -> Iterator[tuple[int, Reals]]:
        """The counts of the bands from low to high, as each column of the outcome has them."""
        columns = len(self._strata.outcome.directions)
        if columns == 1:
            yield 0, counts
            return
        held = counts.sum(axis=2)
        for column in range(columns):
            yield column, np.stack([held - counts[:, :, column], counts[:, :, column]], axis=2)

    def _bound(self, table: Reals, column: int, upwards: bool) -> Reals:
        strata = self._strata
        sizes, means = strata.sizes[:-1, None], strata.means[:-1, column, None]
        if upwards:
            table, residuals = table[:, :, ::-1], (self._highest - means)[:, ::-1]
        else:
            residuals = means - self._lowest
        kept, excess = table.cumsum(axis=2), np.maximum((table * residuals).cumsum(axis=2), 0)
        scores = _ratio(excess**2, kept * (sizes - kept) * strata.spreads[:-1, column, None])
        # All graphs together have no excess. Where bands leave them one, they bound nothing.
        scores[(kept == sizes) & (excess > _ROUNDING * sizes)] = np.inf
        bounds: Reals = np.minimum(scores.max(axis=2), sizes[:, 0] - 1).sum(axis=1)
        return bounds


def _ratio(above: Reals, below: Reals) -> Reals:
    return np.divide(above, below, out=np.zeros_like(above), where=below > 0)
