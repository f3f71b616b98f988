"""The stage for --shuffles, which corrects p-values by shuffling the classes of the graphs.

Under each shuffle it finds the least p-value of any pattern (Westfall and Young's method). Those
minima give the corrected p-values, and the cutoff below which a pattern passes --max-p. A pattern
that is too rare to get below the cutoff changes neither, and is skipped.
"""

from collections.abc import Iterable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from oofsg.engine import pattern_blocks
from oofsg.mining.selection.steps import Steps
from oofsg.mining.selection.testable import Testable
from oofsg.results.classes import shuffled_level
from oofsg.spec.by_class import shuffles_classes
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Shortcut
from oofsg_storage.schema import LevelRecord, PatternBlock

if TYPE_CHECKING:  # These load NumPy, which a plain run does without.
    from oofsg.results.findings.holders import Block
    from oofsg.results.findings.shuffling import Shuffles


class Shuffled(Testable):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return shuffles_classes(settings)

    def learn(self, level: LevelRecord) -> None:
        """A pattern with its parent's support is in the same graphs, and so tells nothing new."""
        grew = level.edges > 1 and self.problem.allows(Shortcut.SIEVE)
        parents = list(self.record.levels[level.edges - 1].blocks.values()) if grew else []
        self._take_in(
            self._testable(block, parents[span[0]] if grew else None)
            for span, block in level.blocks.items()
        )

    def learn_the_rest(self, steps: Steps) -> None:
        levels = [level for level in self.record.levels.values() if not self.was_learnt(level)]
        if blocks := list(pattern_blocks.blocks_of(levels)):
            steps.progress.start("shuffles", len(blocks))
            steps.take(
                "shuffles", (partial(self._take_in, map(self._testable, [each])) for each in blocks)
            )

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

    def _take_in(self, blocks: "Iterable[Block]") -> None:
        from oofsg.matching.matcher import Matcher
        from oofsg.results.findings.holders import Holders, found_lists

        matcher = Matcher(
            self.problem.tiling_to_match, self.problem.collection, self.search.threads
        )
        lists = found_lists(matcher, blocks)
        self._shuffles.learn(Holders(lists, self.search.checkpoints.clock.check))
        self.record.shuffled = tuple(self._shuffles.least.tolist())

    def _testable(self, block: PatternBlock, parents: PatternBlock | None = None) -> "Block":
        least, patterns = self.least_p.first_support(self._level()), self.load(block)
        supports = patterns.supports()
        reported = pattern_blocks.reported(block.size, pattern_blocks.mask_of(block))
        indexes = [at for at in reported if supports[at] >= least]
        if parents is not None:
            theirs, shown = self.load(parents).supports(), pattern_blocks.mask_of(parents)
            known = [theirs[at] if not shown or shown[at] else 0 for at in patterns.parents()]
            indexes = [at for at in indexes if supports[at] != known[at]]
        return 0, patterns, indexes
