"""The stage for --shuffles, which finds the least p-value of any pattern under each shuffle.

Those minima give the corrected p-values, and the level below which a pattern passes --max-p. A
pattern that cannot get below that level changes neither, and is passed over.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

from oofsg.engine import pattern_blocks
from oofsg.mining.selection.steps import Steps
from oofsg.mining.selection.testable import Testable
from oofsg.results.classes import shuffled_level
from oofsg.spec.settings import Settings
from oofsg_storage.schema import PatternBlock

if TYPE_CHECKING:  # These load NumPy, which a plain run does without.
    from oofsg.results.findings.holders import Block
    from oofsg.results.findings.shuffling import Shuffles


class Shuffled(Testable):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.shuffles is not None

    def learn(self, blocks: Iterable[PatternBlock]) -> None:
        from oofsg.matching.matcher import Matcher
        from oofsg.results.findings.holders import Holders, found_lists

        matcher = Matcher(self.problem.tiling, self.problem.collection, self.search.threads)
        lists = found_lists(matcher, self._testable(blocks))
        self._shuffles.learn(Holders(lists, self.search.checkpoints.clock.check))
        self.record.shuffled = tuple(self._shuffles.least.tolist())

    def learn_the_rest(self, steps: Steps) -> None:
        levels = [level for level in self.record.levels.values() if not self.was_learnt(level)]
        if blocks := list(pattern_blocks.blocks_of(levels)):
            steps.progress.start("shuffles", len(blocks))
            steps.take("shuffles", (partial(self.learn, [block]) for block in blocks))

    def least_support(self, start: int) -> int:
        return max(start, self.least_p.first_support(self._level()))

    @cached_property
    def _shuffles(self) -> "Shuffles":
        from oofsg.results.findings.shuffling import Shuffles

        return Shuffles(self.problem.collection, self.settings.seed, self._minima())

    def _minima(self) -> tuple[float, ...]:
        return self.record.shuffled or (1.0,) * (self.settings.shuffles or 0)

    def _level(self) -> float:
        return shuffled_level(sorted(self._minima()), self.max_p)

    def _testable(self, blocks: Iterable[PatternBlock]) -> "Iterator[Block]":
        least = self.least_p.first_support(self._level())
        for block in blocks:
            patterns = self.load(block)
            supports = patterns.supports()
            reported = pattern_blocks.reported(block.size, pattern_blocks.mask_of(block))
            yield 0, patterns, [at for at in reported if supports[at] >= least]
