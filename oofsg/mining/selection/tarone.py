"""The stage for --max-p with no -s, which finds the least support that is worth testing.

By Tarone's method, that is the least s at which m(s) × ψ(s) ≤ P. Here P is --max-p, m(s) is the
number of patterns with a support of at least s, and ψ(s) is the least p-value that a pattern in at
most s graphs can have.
"""

from collections import Counter
from itertools import compress, repeat

from oofsg.engine import pattern_blocks
from oofsg.mining.selection.stage import Search
from oofsg.mining.selection.steps import Steps
from oofsg.mining.selection.testable import Testable
from oofsg.spec.settings import Settings
from oofsg_storage.schema import LevelRecord


class Tarone(Testable):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._supports: Counter[int] = Counter()
        for level in filter(self.was_learnt, self.record.levels.values()):
            self.learn(level)

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.finds_support and settings.shuffles is None

    def learn(self, level: LevelRecord) -> None:
        for block in level.blocks.values():
            mask = pattern_blocks.mask_of(block) or repeat(1)
            self._supports.update(compress(self.load(block).supports(), mask))

    def learn_the_rest(self, steps: Steps) -> None:
        """The stages before this one may have withdrawn any pattern, so all are counted afresh."""
        self._supports.clear()
        for level in self.record.levels.values():
            self.learn(level)

    def least_support(self, start: int) -> int:
        least = start
        tests = sum(count for support, count in self._supports.items() if support >= start)
        while tests * self.least_p.at(least) > self.max_p:
            tests -= self._supports[least]
            least += 1
        return least
