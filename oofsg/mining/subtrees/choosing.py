"""Decides whether a level is mined depth-first by subtrees, or by the level loop's joins.

The result is the same either way, but only the joins leave counts that a later run over more graphs
can reuse. So the joins keep every run whose counts are few enough to store, and the levels that a
forecast has counted. They also keep any run whose settings steer the search in a way that
`spec/soundness.py` does not list as safe for subtrees. `growing.py`, `pacing.py` and `task.py` give
further work back to the joins where subtrees would be slower.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice, pairwise
from typing import Protocol

from oofsg.engine import pattern_blocks
from oofsg.mining.checkpoints import Pause
from oofsg.mining.forecast import Forecast
from oofsg.mining.level import OpenLevel
from oofsg.mining.problem import Problem
from oofsg.progress.events import Level
from oofsg.spec.settings import MAX_EDGES
from oofsg.spec.soundness import Shortcut
from oofsg_storage.schema import RunRecord

ALWAYS = False
"""Tests set this, to search subtrees whether or not they pay."""

LEAST_CANDIDATES = 20_000  # The joins count fewer in a few hundredths of a second.
_MOST_PAIRS_KEPT = 30_000  # Wildcards find the candidates of level 2, and few of theirs are kept.
_MOST_PAIRS_JOINED = 2000  # From here on, subtrees are the quicker.
_SHARE_FIRST_JOINED = 0.1  # of the room. Before that, growth tells too little of a run's size.
_LEVELS_FORESEEN = 4
_FIRST_RATE = 4.0  # from level to level, as molecules begin


class Grower(Protocol):
    def grow(
        self, level: OpenLevel, finished: Sequence[Level], pause: Pause, *, forced: bool
    ) -> None: ...


class Subtrees:
    def __init__(
        self,
        problem: Problem,
        record: RunRecord,
        forecast: Forecast,
        make: Callable[[], Grower],
        *,
        at_once: bool,
    ) -> None:
        """`make` is called only for a run that needs it, so that no other loads its modules."""
        self._problem = problem
        self._record = record
        self._forecast = forecast
        self._make = make
        self._is_allowed = problem.allows(Shortcut.SUBTREES)
        self._finished: list[Level] = []  # from level 1
        self._is_large = at_once

    def grow(self, level: OpenLevel, pause: Pause) -> None:
        """What it leaves among the level's spans is for the joins."""
        if not self._is_allowed or not level.record.todo or level.edges <= self._forecast.depth:
            return
        newly = self._record.levels.values(len(self._finished) + 1, level.edges - 1)
        self._finished += map(pattern_blocks.summary, newly)
        self._is_large = self._is_large or self._outgrows_its_room()
        if self._is_large or ALWAYS:
            self._grower.grow(level, self._finished, pause, forced=ALWAYS)

    @cached_property
    def _grower(self) -> Grower:
        return self._make()

    def _outgrows_its_room(self) -> bool:
        """Judged by the candidates so far, and by those that the latest growth would give."""
        levels, room = self._finished, max(self._forecast.room, LEAST_CANDIDATES)
        counted = sum(level.candidates for level in levels)
        ahead = (self._problem.settings.max_edges or MAX_EDGES) - len(levels)
        to_come = levels[-1].candidates * sum(islice(growth(levels), min(ahead, _LEVELS_FORESEEN)))
        return counted > _SHARE_FIRST_JOINED * room and counted + to_come > room


def start_at_once(problem: Problem, record: RunRecord, *, may_grow: bool) -> bool:
    """With many types, a join would find next to nothing for each pair, which one sweep counts.

    Unless the store `may_grow`, nothing is lost with the joins' counts, and fewer types will do.
    """
    if not problem.allows(Shortcut.SUBTREES) or 1 not in record.levels:
        return False
    alphabet = problem.alphabet
    pairs = alphabet.edge_types**2 // max(1, 2 * (alphabet.types - alphabet.edge_types))
    is_large = pattern_blocks.summary(record.levels[1]).instances > _MOST_PAIRS_KEPT
    return is_large and pairs > (_MOST_PAIRS_KEPT if may_grow else _MOST_PAIRS_JOINED)


def growth(levels: Sequence[Level]) -> Iterator[float]:
    """For each level to come, how many times the patterns of the last one it will have, if growth
    goes on fading as it has."""
    sizes = [max(1, level.frequent) for level in levels[-3:]]
    rates = [_FIRST_RATE, _FIRST_RATE, *(after / before for before, after in pairwise(sizes))]
    rate, fading, times = rates[-1], min(1.0, rates[-1] / rates[-2]), 1.0
    while True:
        rate = 1 + (rate - 1) * fading if rate > 1 else rate
        yield (times := times * rate)
