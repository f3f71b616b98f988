"""Tests whether a pattern separates the graphs' classes, by Fisher's exact test.

The p-values are corrected for the number of tests, by Bonferroni's method or by shuffles. Odds
ratios are computed here too.
"""

import bisect
import functools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from oofsg import _kernel
from oofsg.results.scores import rounded
from oofsg.shards.collection import Collection

if TYPE_CHECKING:
    from oofsg.matching.matcher import Matcher

_Z_95 = 1.959963984540054  # standard deviations on each side that hold 95% of a normal variable
# Of two classes the odds are those of the first, unless the second is plainly the outcome.
_OUTCOMES = {"1", "1.0", "true", "yes", "positive", "pos", "toxic"}
_TIE = 1 + 1e-9  # Two p-values within this factor differ only by rounding.


def tested_classes(names: Sequence[str], focus: str | None) -> list[int]:
    """The places of the classes that are each set against all others."""
    if focus is not None:
        return [names.index(focus)]
    return [int(names[1].lower() in _OUTCOMES)] if len(names) == 2 else list(range(len(names)))


@functools.lru_cache(maxsize=20_000)
def fisher(hits: int, members: int, support: int, graphs: int) -> float:
    """Two-sided p-value that a pattern with this `support` is in `hits` of a class's `members`.

    It sums the tables with these margins that are no more likely than the one seen.
    """
    others = graphs - members
    low, high = max(0, support - others), min(members, support)
    mode = min(high, max(low, (support + 1) * (members + 1) // (graphs + 2)))

    all_ways = _log_choose(graphs, support)

    def log_chance(count: int) -> float:
        return _log_choose(members, count) + _log_choose(others, support - count) - all_ways

    def tail(outermost: int, direction: int) -> float:
        """The chances from the first count no likelier than `hits` outwards, relative to it."""
        counts = range(mode + (direction > 0), outermost + direction, direction)
        start = bisect.bisect_left(counts, True, key=lambda count: log_chance(count) <= limit)
        total = 0.0
        for count in counts[start:]:
            term = math.exp(log_chance(count) - seen)
            total += term
            if term < 1e-17 * total:
                break
        return total

    seen = log_chance(hits)
    # Rounding must not part tables that are equally likely.
    limit = seen + 1e-13 + 8 * math.ulp(math.lgamma(graphs + 1))
    if log_chance(mode) <= limit:
        return 1.0
    return min(1.0, math.exp(seen) * (tail(low, -1) + tail(high, 1)))


def least_fisher(members: int, support: int, graphs: int) -> float:
    """The least p-value that a pattern with just this support can have."""
    ends = max(0, support - graphs + members), min(members, support)
    return min(fisher(hits, members, support, graphs) for hits in ends)


def shuffled_level(minima: Sequence[float], max_p: float) -> float:
    """The highest p-value that passes `max_p`, given each shuffle's least in ascending order."""
    too_many = bisect.bisect(range(len(minima) + 1), max_p, key=lambda n: _share(n, minima))
    if too_many > len(minima):
        return max_p
    return min(max_p, minima[too_many - 1] / _TIE**2) if too_many else -1.0


def _share(as_low: int, minima: Sequence[float]) -> float:
    """The real classes count as one more shuffle, which makes the test valid for any number."""
    return (as_low + 1) / (len(minima) + 1)


@functools.lru_cache(maxsize=20_000)  # the tables of similar patterns share most of their terms
def _log_choose(total: int, chosen: int) -> float:
    return math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)


class Odds(NamedTuple):
    """How much likelier a pattern is in a class than in the others, with a 95% interval."""

    ratio: float
    low: float
    high: float
    class_name: str


def odds_ratio(
    hits: int, members: int, support: int, graphs: int
) -> tuple[float, float, float] | None:
    """The sample odds ratio and Woolf's interval. None if the table has an empty row or column.

    If a cell is 0, each gets 0.5 more (after Haldane and Anscombe), so that all three are finite.
    """
    if not (0 < members < graphs and 0 < support < graphs):
        return None
    counts = hits, members - hits, support - hits, graphs - members - support + hits
    a, b, c, d = (count + 0.5 * (0 in counts) for count in counts)
    ratio, spread = a * d / (b * c), math.exp(_Z_95 * math.sqrt(1 / a + 1 / b + 1 / c + 1 / d))
    return ratio, ratio / spread, ratio * spread


class ClassTest:
    """Sets one class against the other classes: the focus, or else the class that differs most.

    A row holds a pattern's support in each class of the collection, then in graphs with none.
    Those are on neither side, as nothing is known of them.
    """

    def __init__(
        self, collection: Collection, focus: str | None, patterns: int, minima: Sequence[float] = ()
    ) -> None:
        """The correction is Bonferroni's, or Westfall and Young's if the `minima` of some shuffles
        are given."""
        self._names, self._sizes = list(collection.classes), list(collection.classes.values())
        self._graphs = collection.classified
        self._tested = tested_classes(self._names, focus)
        self.tests = patterns * len(self._tested)
        self._minima = sorted(minima)

    def rows(
        self, matcher: "Matcher", patterns: _kernel.Patterns, among: range, mask: bytes
    ) -> dict[int, list[int]]:
        return matcher.class_rows(patterns, among, mask)

    def p_value(self, row: Sequence[int]) -> float:
        return min(fisher(*self._table(row, at)) for at in self._tested)

    def p_adjusted(self, row: Sequence[int]) -> float:
        p_value = self.p_value(row)
        if self._minima:
            return max(p_value, _share(bisect.bisect(self._minima, p_value * _TIE), self._minima))
        return min(1.0, p_value * self.tests)

    def level(self, max_p: float) -> float:
        """The highest p-value that passes `max_p` once it is corrected."""
        return shuffled_level(self._minima, max_p) if self._minima else max_p / max(1, self.tests)

    def score(self, row: Sequence[int]) -> float:
        """With all graphs in one stratum."""
        best = 0.0
        for hits, members, support, graphs in (self._table(row, at) for at in self._tested):
            if margins := members * (graphs - members) * support * (graphs - support):
                best = max(best, (hits * graphs - members * support) ** 2 * (graphs - 1) / margins)
        return rounded(best)

    def odds(self, row: Sequence[int]) -> Odds | None:
        """For the class that `p_value` is of."""
        at = min(self._tested, key=lambda each: fisher(*self._table(row, each)))
        found = odds_ratio(*self._table(row, at))
        return None if found is None else Odds(*found, self._names[at])

    def passes(self, row: Sequence[int], max_complement: int | None, max_p: float | None) -> bool:
        if max_complement is not None and sum(row[:-1]) - row[self._tested[0]] > max_complement:
            return False
        return max_p is None or self.p_adjusted(row) <= max_p

    def _table(self, row: Sequence[int], at: int) -> tuple[int, int, int, int]:
        return row[at], self._sizes[at], sum(row) - row[-1], self._graphs
