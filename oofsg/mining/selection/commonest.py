"""The stage for --top, which keeps the patterns with the highest supports.

The search starts near the highest possible support, and again lower if that gives too few patterns.
Within an attempt, the threshold rises to the support of the K-th best pattern so far.
"""

import math
from collections import Counter

from oofsg.engine import pattern_blocks
from oofsg.mining.selection.stage import Retry, Search, Stage
from oofsg.mining.selection.steps import Steps
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows
from oofsg_storage.schema import LevelRecord, PatternBlock

_FIRST_ODDS = 0.01  # So one graph in a hundred may lack a pattern at first.
_LEAST_STEP, _MOST_STEP = 2.5, 10  # An attempt multiplies those odds by a factor between these.


class Commonest(Stage):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._top = self.settings.top or 0
        self._ranked: Counter[int] = Counter()  # It counts the supports of the earlier levels.
        self._ranked_to = 0

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.top is not None and settings.by == "support"

    @classmethod
    def seed(cls, settings: Settings, collection: Collection) -> int:
        if not allows(Shortcut.HIGHER_THRESHOLD, Case(settings)):
            return settings.min_support
        return math.ceil(_ceiling(settings, collection) / (1 + _FIRST_ODDS))

    def bound(self, level: LevelRecord) -> int:
        """Once there are enough patterns, a larger one must beat the last of them."""
        settings, blanket = self.settings, self.problem.blanket
        by_the_next_level = self.problem.judges_by_the_next_level
        undecided = settings.max_complement is not None or (
            settings.delta and not by_the_next_level
        )
        if undecided or not self.problem.allows(Shortcut.HIGHER_THRESHOLD):
            return level.threshold
        # A blanket is counted with the level after, and lone vertices have none.
        first, last = max(self._ranked_to, int(blanket)), level.edges - blanket
        for block in pattern_blocks.blocks_of(self.record.levels.values(first, last)):
            self._ranked.update(self._supports(block))
        self._ranked_to = last + 1
        cut = _last_of_top(self._ranked, self._top)
        return cut[0] + 1 if cut else level.threshold

    def finish(self, steps: Steps) -> Retry | None:
        counts: Counter[int] = Counter()
        for block in self.blocks():
            counts.update(self._supports(block))
        if cut := _last_of_top(counts, self._top):
            self._keep_down_to(*cut)
        elif self.record.threshold > self.settings.min_support and not self.settings.finds_support:
            return Retry(max(self.settings.min_support, self._lower_threshold(counts.total())))
        return None

    def _lower_threshold(self, found: int) -> int:
        """Near the ceiling, patterns multiply with the graphs that may lack them. Further down,
        they multiply as the threshold falls. The odds of a graph lacking one follow both."""
        ceiling, threshold = _ceiling(self.settings, self.problem.collection), self.record.threshold
        factor = min(max(self._top / max(found, 1), _LEAST_STEP), _MOST_STEP)
        odds = factor * max(ceiling / threshold - 1, _FIRST_ODDS)
        return max(min(int(ceiling / (1 + odds)), threshold - 1), threshold // 2)

    def _keep_down_to(self, least: int, ties: int) -> None:
        """Among equal supports, the patterns that are earlier in the output win."""
        for block in self.blocks():
            indexes, losers = pattern_blocks.reported(block.size, pattern_blocks.mask_of(block)), []
            for index, support in zip(indexes, self._supports(block), strict=True):
                ties -= support == least
                if support < least or (support == least and ties < 0):
                    losers.append(index)
            pattern_blocks.withdraw(block, losers)

    def _supports(self, block: PatternBlock) -> list[int]:
        supports, mask = self.load(block).supports(), pattern_blocks.mask_of(block)
        return [supports[index] for index in pattern_blocks.reported(block.size, mask)]


def _ceiling(settings: Settings, collection: Collection) -> int:
    population = settings.support_measure.population(collection, settings.focus)
    return min(population, settings.max_support or population)


def _last_of_top(counts: Counter[int], top: int) -> tuple[int, int] | None:
    """The least support among the `top` best, and how many of them have it; None if too few."""
    for support in sorted(counts, reverse=True):
        if counts[support] >= top:
            return support, top
        top -= counts[support]
    return None
