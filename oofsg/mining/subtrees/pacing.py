"""Decides how many levels ahead the depth-first tasks go, and when the joins take over again.

The levels that one round of tasks goes through are a band. A new band must find the instances of
its roots again, so long bands are faster, but a stopped run has whole levels only up to the start
of its band. No choice made here changes a result.
"""

import math
import time
from collections.abc import Sequence
from itertools import accumulate, islice

from oofsg.execution.clock import Clock
from oofsg.mining.subtrees.choosing import growth
from oofsg.mining.subtrees.task import Found
from oofsg.progress.events import Level
from oofsg.spec.settings import MAX_EDGES

# A band is the levels that one round of tasks goes through, and a stopped run has whole levels only
# up to its start. But a new band can cost as much as its search. So unless a run has a limit, the
# first band goes to the end, as long as that takes no more than these.
UNBANDED_PATTERNS = 2_000_000
UNBANDED_SECONDS = 60
_ROWS_FOR_THOSE_SECONDS = 10**7  # Every level takes longer in more graphs, so the time grows too.
# Any other band is to have about this many patterns, or this many times those of its roots.
LEAST_IN_A_BAND = 100_000
_BAND_PER_ROOT = 12
_MOST_LEVELS = 64

# What the joins spend, in the time of one instance of a subtree. They take about as long for an
# instance. On top of that come a pattern's calls in each tile, and the way to each span's patterns.
_CALLS_IN_A_TILE = 60
_ROWS_IN_A_TILE = 50_000
_SPAN_COST_PER_ROW = 0.2


class Balance:
    """Compares the work of a level's tasks with what the joins would have spent on their patterns.

    The joins are the better where patterns have many instances and few descendants. They get the
    level after one that did not pay, and twice as many levels after each further one.
    """

    def __init__(self, rows: int, shards: int) -> None:
        """The graphs have so many rows in so many shards."""
        self.rests_until = 0  # a level
        self._rest = 1
        self._pattern_cost = _CALLS_IN_A_TILE * (rows / _ROWS_IN_A_TILE + 2 * shards)
        self._span_cost = _SPAN_COST_PER_ROW * rows
        self._gain = 0.0

    def add(self, found: Found) -> None:
        self._gain -= found.rows
        for brood in found.broods:
            self._gain += self._pattern_cost * (brood.last - brood.first) + brood.instances
            self._gain += self._span_cost * (brood.depth == 1)

    def end_level(self, edges: int) -> None:
        if self._gain < 0:
            self.rests_until, self._rest = edges + self._rest, 2 * self._rest
        self._gain = 0


class Band:
    """How far ahead the tasks go."""

    def __init__(self, clock: Clock, may_be_endless: bool, rows: int) -> None:
        self._seconds = UNBANDED_SECONDS * max(1, rows / _ROWS_FOR_THOSE_SECONDS)
        self._most_patterns = clock.max_patterns
        self._finished: Sequence[Level] = ()
        self._last_level = 0
        self._patterns_left = 0
        self._is_endless = may_be_endless and not clock.has_limits
        self._due = math.inf

    def begin_level(self, finished: Sequence[Level]) -> None:
        """Within a band, what was left open goes only to its end, so that levels become whole."""
        self._finished = finished
        if finished[-1].edges < self._last_level:
            return
        if self._is_endless:
            self._last_level, self._patterns_left = MAX_EDGES, UNBANDED_PATTERNS
            self._due = time.monotonic() + self._seconds
        else:
            self._measure_out()

    def found(self, patterns: int) -> None:
        self._patterns_left -= patterns

    def last_level(self) -> int:
        """For the next task."""
        if self._is_endless and (self._patterns_left <= 0 or time.monotonic() >= self._due):
            self._is_endless = False
            self._measure_out()
        elif self._patterns_left <= 0:  # The guess at the band's size was too low.
            self._last_level = self._finished[-1].edges + 1
        return self._last_level

    def _measure_out(self) -> None:
        levels = self._finished
        size = max(LEAST_IN_A_BAND, _BAND_PER_ROOT * levels[-1].frequent)
        self._patterns_left = 2 * size
        if self._most_patterns is not None:
            allowed = self._most_patterns - sum(level.patterns for level in levels)
            size, self._patterns_left = min(size, allowed), min(self._patterns_left, allowed)
        self._last_level = min(levels[-1].edges + _levels_holding(levels, size), MAX_EDGES)


def _levels_holding(levels: Sequence[Level], size: int) -> int:
    """How many levels to come will have so many patterns together; at least one."""
    totals = accumulate(islice(growth(levels), _MOST_LEVELS))
    return max(1, sum(levels[-1].frequent * times <= size for times in totals))
