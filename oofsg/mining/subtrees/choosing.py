"""Whether a level goes to the subtrees or to the joins. The result is the same either way.

The joins leave their counts to a later run over more graphs, and subtrees leave none. So the joins
keep every run whose candidates fit in the room for those counts, and the levels of a forecast.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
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
_LEVELS_FORESEEN = 4


class Grower(Protocol):
    def grow(
        self, level: OpenLevel, finished: Sequence[Level], pause: Pause, *, forced: bool
    ) -> None: ...


class Subtrees:
    def __init__(
        self, problem: Problem, record: RunRecord, forecast: Forecast, make: Callable[[], Grower]
    ) -> None:
        """`make` is called only for a run that needs it, so that no other loads its modules."""
        self._problem = problem
        self._record = record
        self._forecast = forecast
        self._make = make
        self._is_allowed = problem.allows(Shortcut.SUBTREES)
        self._finished: list[Level] = []  # from level 1
        self._is_large = False

    def grow(self, level: OpenLevel, pause: Pause) -> None:
        """What it leaves among the level's spans is for the joins."""
        if not self._is_allowed or not level.record.todo or level.edges <= self._forecast.depth:
            return
        newly = self._record.levels.values(len(self._finished) + 1, level.edges - 1)
        self._finished += map(pattern_blocks.summary, newly)
        self._is_large = self._is_large or self._has_many_types() or self._outgrows_its_room()
        if self._is_large or ALWAYS:
            self._grower.grow(level, self._finished, pause, forced=ALWAYS)

    @cached_property
    def _grower(self) -> Grower:
        return self._make()

    def _has_many_types(self) -> bool:
        """Then a join would find next to nothing for each pair of types, which one sweep counts."""
        alphabet = self._problem.alphabet
        pairs = alphabet.edge_types**2 // (2 * (alphabet.types - alphabet.edge_types))
        return min(pairs, self._finished[0].instances) > _MOST_PAIRS_KEPT

    def _outgrows_its_room(self) -> bool:
        """Judged by the candidates so far, and by those that the latest growth would give."""
        levels = self._finished
        total = float(sum(level.candidates for level in levels))
        if len(levels) >= 3:
            rate = min(growth(levels), growth(levels[:-1]))
            ahead = min(_LEVELS_FORESEEN, (self._problem.settings.max_edges or MAX_EDGES) - len(levels))
            total += levels[-1].candidates * sum(rate**at for at in range(1, ahead + 1))
        return total > max(self._forecast.room, LEAST_CANDIDATES)


def growth(levels: Sequence[Level]) -> float:
    """How many times the patterns of the level before it the last one has."""
    if len(levels) < 2:
        return 4.0  # as molecules begin
    return max(1, levels[-1].frequent) / max(1, levels[-2].frequent)
