"""The stage for --top with --by score, which keeps the patterns with the highest scores.

A pattern's counts by class bound the scores of all its supergraphs, so it stops growing once that
bound is below the K-th best score so far. But the best patterns are often large, and are found too
late to prune the earlier levels. An attempt therefore looks only for scores above a floor, which
falls from one attempt to the next until K patterns reach it. Induced patterns and cliques can be in
graphs that do not count for their parents, so only their support bounds them.
"""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING

from oofsg.base.masks import EVERY
from oofsg.engine import pattern_blocks
from oofsg.mining.selection.stage import Retry, Search, Stage
from oofsg.mining.selection.steps import Steps
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows
from oofsg_storage.schema import LevelRecord, PatternBlock, Span

if TYPE_CHECKING:  # These load NumPy, which a plain run does without.
    from oofsg.mining.selection.scoring import Scoring
    from oofsg.results.findings.bounds import Cells

_FIRST_SHARE = 0.4  # of the score of a pattern that splits the graphs perfectly
_DESCENT = 0.65  # A floor that is a third too low can cost ten times the work.
_LOWEST_FLOOR = 0.5  # The next attempt after that has none.


class Highest(Stage):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._top = self.settings.top or 0
        self._bounds = self.problem.allows(Shortcut.SCORE_BOUND)
        # A later stage may withdraw a pattern, and then its score must not have raised the bar.
        self._decided = self.settings.delta is None and self.settings.max_complement is None
        self._best: list[float] = []  # This is a heap of the highest scores so far.
        sieved = [level for level in self.record.levels.values() if level.sieved]
        self._may_have_dropped = bool(sieved) and self.problem.allows(Shortcut.SIEVE)
        for block in pattern_blocks.blocks_of(sieved if self._bounds and self._decided else ()):
            if block.scores is not None:  # A level may have been replaced since.
                self._offer(score for _, score in _reported_scores(block))

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.by == "score"

    @classmethod
    def seed(cls, settings: Settings, collection: Collection) -> int:
        if not allows(Shortcut.SCORE_BOUND, Case(settings)):
            return settings.min_support
        from oofsg.mining.selection.scoring import cells_of

        cells = cells_of(settings, collection)
        return _threshold(settings, cells, _first_floor(cells))

    def sieve(self, level: LevelRecord) -> Mapping[Span, bytes]:
        if not self._bounds:
            return {}
        # A later pattern loses a tie with the earlier levels, but not one within its own.
        to_beat, bounds = self._last_of_top(), {}
        drops = self.problem.allows(Shortcut.SIEVE)
        for span, block in level.blocks.items():
            mask = EVERY if drops else pattern_blocks.mask_of(block)
            bounds[span] = self._scoring.weigh(block, mask)[1]
            if self._decided:
                self._offer(score for _, score in _reported_scores(block))
        least = max(self._floor, self._last_of_top())
        kept = {span: (own >= least) & (own > to_beat) for span, own in bounds.items()}
        self._may_have_dropped |= drops and not all(own.all() for own in kept.values())
        return {span: own.tobytes() for span, own in kept.items()}

    def bound(self, level: LevelRecord) -> int:
        if not self._bounds:
            return level.threshold
        least = _threshold(self.settings, self._scoring.cells, self._last_of_top())
        return max(level.threshold, least)

    def finish(self, steps: Steps) -> Retry | None:
        blocks, seen = list(self.blocks()), self._last_of_top()
        steps.take("scores", (partial(self._score, block) for block in blocks))
        self._best = []
        for block in blocks:
            self._offer(score for _, score in _reported_scores(block))
        last = self._last_of_top()
        complete = not self._may_have_dropped and self.record.threshold <= self.settings.min_support
        if self._bounds and self._floor and last < self._floor and not complete:
            lower = self._floor * _DESCENT * (self._floor > _LOWEST_FLOOR)
            floor = self.record.least_score = max(seen, last, lower)
            return Retry(_threshold(self.settings, self._scoring.cells, floor))
        ties = self._best.count(last)  # The patterns that are earlier in the output win them.
        for block in blocks:
            losers = []
            for index, score in _reported_scores(block):
                ties -= score == last
                if score < last or (score == last and ties < 0):
                    losers.append(index)
            pattern_blocks.withdraw(block, losers)
        return None

    @cached_property
    def _scoring(self) -> "Scoring":
        from oofsg.mining.selection.scoring import Scoring

        return Scoring(self)

    @cached_property
    def _floor(self) -> float:
        floor = self.record.least_score
        return _first_floor(self._scoring.cells) if floor is None else floor

    def _score(self, block: PatternBlock) -> None:
        if block.reported and block.scores is None:
            self._scoring.weigh(block, pattern_blocks.mask_of(block))

    def _offer(self, scores: Iterable[float]) -> None:
        for score in scores:
            if len(self._best) < self._top:
                heapq.heappush(self._best, score)
            elif score > self._best[0]:
                heapq.heapreplace(self._best, score)

    def _last_of_top(self) -> float:
        """It is below every score while there are too few patterns."""
        return self._best[0] if len(self._best) == self._top else -1.0


def _reported_scores(block: PatternBlock) -> Iterator[tuple[int, float]]:
    scores = pattern_blocks.scores_of(block)
    indexes = pattern_blocks.reported(block.size, pattern_blocks.mask_of(block))
    return ((index, scores[index]) for index in indexes)


def _first_floor(cells: "Cells") -> float:
    return _FIRST_SHARE * cells.best_possible(len(cells.of_graphs))


def _threshold(settings: Settings, cells: "Cells", score: float) -> int:
    """Under --focus a support is counted in one class, and a pattern may score by the others."""
    if settings.focus is not None:
        return settings.min_support
    return max(settings.min_support, cells.least_support(score))
