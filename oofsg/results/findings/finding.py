"""One of the distinct findings of a run, and the scale that scores are on. It loads no NumPy."""

import math
from typing import NamedTuple

DIGITS = 10  # of a score. The rest is rounding, which must not break a tie.


class NearCopy(NamedTuple):
    block: int  # its place among all blocks of the run
    position: int  # in that block
    overlap: float  # Of the graphs that hold it or the finding, this share holds both.


class Finding(NamedTuple):
    """The store keeps these as plain tuples, so fields can only be added at the end."""

    block: int
    position: int
    score: float  # at its turn
    points_to: str  # a class, "not" and a class, "higher" or "lower"
    new_graphs: int  # that hold it and no finding before it
    copies: int = 0  # the patterns that are in nearly the same graphs
    nearest: tuple[NearCopy, ...] = ()  # the first few of those

    def stored(self) -> tuple[object, ...]:
        return *self[:-1], tuple(map(tuple, self.nearest))

    @classmethod
    def restored(cls, stored: tuple) -> "Finding":  # type: ignore[type-arg]
        finding = cls(*stored)
        return finding._replace(nearest=tuple(NearCopy(*copy) for copy in finding.nearest))


def rounded(score: float) -> float:
    return float(f"{score:.{DIGITS}g}")


def p_value_of(score: float) -> float:
    """On χ² with one degree of freedom."""
    return math.erfc(math.sqrt(score / 2))


def least_score(p_value: float) -> float:
    """The least score whose p-value is at most this."""
    if p_value >= 1:
        return 0.0
    low, high = 0.0, 2000.0  # Beyond that, a p-value is 0 in floating point.
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if p_value_of(middle) <= p_value else (middle, high)
    return high
