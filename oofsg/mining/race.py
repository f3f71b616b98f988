"""Lets two searches for closed patterns take turns, since either may cost far more than the other.

The pruning search (see `blankets.py`) cannot stop at a size limit and may find nothing to prune, so
the plain search usually goes first, and the pruning one may spend a share of the least that the
plain one will cost. With no limits and a low support the pruning search may go first, and the race
begins only if that search finds hardly any forced step. The waiting search keeps its levels in
`record.race`, and the first to finish gives the result, which is the same either way. Work is
estimated from counts, in units of about a microsecond, so that a run is repeatable.
"""

from typing import Any, NoReturn

from oofsg.engine import pattern_blocks
from oofsg.mining import blankets
from oofsg.mining.problem import Problem
from oofsg.spec.settings import MAX_EDGES
from oofsg.spec.soundness import Shortcut
from oofsg_storage.schema import LevelRecord, RunRecord

FREE_WORK = 60_000  # Starting the program takes several times as long.
LEAST_LEVEL = 200  # A level of fewer patterns is cheap whatever it holds.

TO_KEEP = 0.02  # This is a share of the patterns whose blankets were counted.

# These are shares of the plain search's work.
_SHARE, _SHARE_PAST_LIMITS, _SHARE_IF_NOTHING_IS_SAVED = 0.7, 0.4, 0.2
# Without its bounds on degrees, diameter or density, a run might have pruned from the start. So the
# plain search, which alone stops at those bounds, may add only a little to that cost.
_SHARE_UNDER_BOUNDS = 3.0
_MOST_KEPT = 0.85  # Pruning that keeps a larger share of a level's patterns saves nothing.

_DWINDLING = 0.9  # A plain search whose levels shrink by this factor is near its end.

_WORK_PER_PATTERN = 2
_CANDIDATES_PER_PASS = 4  # A search takes a pass over the instances for each, and a join far less.
_INSTANCES_PER_WORK = 20


class TurnIsOver(Exception):
    """The search under way is to wait. Its state is consistent."""


class Race:
    def __init__(self, problem: Problem, record: RunRecord) -> None:
        self._problem = problem
        self._record = record
        self._is_raced = blankets.are_raced(problem.settings)
        self._would_prune_without_bounds = blankets.would_pay_without_bounds(problem.settings)
        self._totals = {False: [0.0, 0.0], True: [0.0, 0.0]}  # by whether it prunes, and by level
        self._within, self._has_passed_limits = 1, False

    @property
    def is_on(self) -> bool:
        """Whether a pruning search is under way that has an allowance, and has yet to win."""
        return self._record.race is not None and self._record.blanket

    @property
    def is_won(self) -> bool:
        """Whether the pruning search has ended, so that its levels may be cut down already."""
        return self._is_raced and self._record.race is None and self._record.blanket

    def after_level(self, level: LevelRecord) -> None:
        """Raises TurnIsOver if the other search is to go on."""
        problem = self._problem
        goes_on = level.blocks and level.edges != problem.max_edges
        if not goes_on or not problem.allows(Shortcut.BLANKETS):
            return
        if not problem.blanket:
            if self._is_turn_of_pruning(level):
                raise TurnIsOver
        elif self.is_on:
            if level.edges >= MAX_EDGES and problem.allows(Shortcut.PAST_LIMITS):
                self.give_up()
            self.ask_for(self._next_work(True, level.edges))
        elif self._prunes_in_vain(level):
            raise TurnIsOver

    def _is_turn_of_pruning(self, level: LevelRecord) -> bool:
        race = self._record.race
        if blankets.size_of(level) < LEAST_LEVEL or (race and race["lost"]):
            return False
        before = self._record.levels[level.edges - 1]
        if race and self._load(level) < _DWINDLING * self._load(before):
            return False
        # Each turn is at least as long as all before it, because a change of turns has its cost.
        if race and self._allowance() < max(race["needs"], 2 * self._spent(True)):
            return False
        if blankets.bring_the_score_bound(self._problem.settings):
            return True
        on_trial = bool(race) or self._is_raced
        return blankets.would_pay(self._problem, self._record, level.edges, on_trial=on_trial)

    def _prunes_in_vain(self, level: LevelRecord) -> bool:
        """Whether the blankets have grown dear, while hardly any has had a forced step."""
        if self._problem.allows(Shortcut.PIECES) or self._next_work(True, level.edges) < FREE_WORK:
            return False
        levels = self._record.levels
        forced = sum(each.forced for each in levels.values())
        return bool(
            forced < TO_KEEP * sum(map(blankets.size_of, levels.values(1, level.edges - 1)))
        )

    def book(self, work: float) -> None:
        """Count work that the pruning search did outside its levels."""
        if self.is_on:
            self._record.race = self._state | {"other_work": self._state["other_work"] + work}

    def ask_for(self, work: float) -> None:
        """Raises TurnIsOver unless the pruning search may do so much more."""
        if self.is_on and (needs := self._spent(True) + work) > self._allowance():
            self._record.race = self._state | {"needs": needs}
            raise TurnIsOver

    def can_afford(self, work: float) -> bool:
        return not self.is_on or self._spent(True) + work <= self._allowance()

    def give_up(self) -> NoReturn:
        """The pruning search cannot finish. This raises TurnIsOver."""
        self._record.race = self._state | {"lost": True}
        raise TurnIsOver

    def end(self) -> None:
        """The search under way has won. The work of the other is booked under its levels."""
        record = self._record
        if record.race is None:
            return
        for lost in self._levels(not record.blanket).values(2):
            level = record.levels[min(lost.edges, record.levels.maxKey())]
            level.counted += lost.counted
            level.joined += lost.joined
            level.seconds += lost.seconds
        record.race = None

    @property
    def _state(self) -> dict[str, Any]:
        assert self._record.race is not None
        return self._record.race

    def _levels(self, prunes: bool) -> Any:
        is_under_way = prunes == self._record.blanket
        return self._record.levels if is_under_way else self._state["waiting"]["levels"]

    def _depth(self, prunes: bool) -> int:
        """The last level that the search has mined. Closures are landed, and not mined."""
        levels = self._levels(prunes)
        last = levels[levels.maxKey()]
        return 1 if last.landed else int(last.edges - (not last.finished))

    def _allowance(self) -> float:
        depth, own_depth = self._depth(False), self._depth(True)
        common, within = min(depth, own_depth), self._last_within_limits(own_depth + 1)
        share, ratio = _SHARE_PAST_LIMITS, 1.0
        if common > 1:
            # Pruning saves more with each level, so this is a cautious guess for the later ones.
            ratio = self._next_work(False, common) / self._next_work(True, common)
            plain, pruned = (blankets.size_of(self._levels(it)[common]) for it in (False, True))
            if pruned > _MOST_KEPT * plain:
                share = _SHARE_IF_NOTHING_IS_SAVED
            elif within > own_depth:
                share = _SHARE
        if self._would_prune_without_bounds:
            share = _SHARE_UNDER_BOUNDS
        ahead = self._work_to(True, min(within, own_depth)) - self._work_to(True, common)
        least_left = max(self._next_work(False, depth), ratio * ahead)
        return FREE_WORK + share * (self._spent(False) + least_left)

    def _last_within_limits(self, most: int) -> int:
        """The last level for which the pruning search extends only what the plain one would."""
        most_edges, most_vertices = self._problem.settings.size_limits
        while self._within < min(most, most_edges) and not self._has_passed_limits:
            parents = self._levels(True)[self._within].blocks.values()
            self._has_passed_limits = self._within >= most_vertices and any(
                max(pattern_blocks.load(it, self._problem.alphabet).vertex_counts()) > most_vertices
                for it in parents
            )
            self._within += not self._has_passed_limits
        return self._within

    def _spent(self, prunes: bool) -> float:
        other_work: float = self._state["other_work"] if prunes else 0
        return other_work + self._work_to(prunes, self._depth(prunes))

    def _work_to(self, prunes: bool, edges: int) -> float:
        """The work of a search's levels, up to this one."""
        levels, totals = self._levels(prunes), self._totals[prunes]
        while len(totals) <= edges:
            level, before = levels[len(totals)], levels[len(totals) - 1]
            joining = self._problem.measure.work * level.joined / _INSTANCES_PER_WORK
            passes = level.counted / max(1, blankets.size_of(before)) / _CANDIDATES_PER_PASS
            totals.append(totals[-1] + level.counted + joining + (1 + passes) * self._load(before))
        return totals[edges]

    def _next_work(self, prunes: bool, depth: int) -> float:
        """That of a level, in proportion to the patterns that it has left to extend."""
        levels = self._levels(prunes)
        growth = self._load(levels[depth]) / self._load(levels[depth - 1])
        return growth * (self._work_to(prunes, depth) - self._work_to(prunes, depth - 1))

    def _load(self, level: LevelRecord) -> float:
        per_instance = self._problem.measure.work / _INSTANCES_PER_WORK
        blocks = level.blocks.values()
        return 1 + sum(_WORK_PER_PATTERN * it.size + per_instance * it.weight for it in blocks)


def change_turns(record: RunRecord) -> None:
    """Set the search under way aside for the other, which shares only its census."""
    race = record.race or {"waiting": None, "other_work": 0, "needs": 0, "lost": False}
    record.race = race | {"waiting": record.exchange_search(race["waiting"])}
    record.blanket = not record.blanket
