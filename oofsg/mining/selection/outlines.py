"""The stage that keeps the outlines of fused rings from being findings, under --rings all.

Naphthalene without its shared bond is a ring of ten atoms, which is in the same molecules as
naphthalene and comes earlier, so --distinct would pick it instead. To tell such an outline from a
true ring of ten, the rings of a graph are taken to be the shortest cycles through its edges. A
pattern is an outline if it has a ring of a size that most of the graphs which hold it lack.
"""

from functools import partial

from oofsg.engine import pattern_blocks
from oofsg.engine.tiling import Tiling
from oofsg.kinds.demands import ALL_RINGS
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import Steps
from oofsg.spec.settings import Settings
from oofsg_storage.schema import PatternBlock


class Outlines(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.rings == ALL_RINGS and settings.distinct is not None

    def finish(self, steps: Steps) -> None:
        from oofsg.matching.matcher import Matcher
        from oofsg.matching.ring_sizes import OutlineFinder

        self.count_tests()
        everywhere = Tiling(self.settings, self.problem.tiling.census)
        finder = OutlineFinder(Matcher(everywhere, self.problem.collection, self.search.threads))

        def withdraw(block: PatternBlock) -> None:
            if block.reported:
                patterns = pattern_blocks.load(block, everywhere.alphabet)
                found = finder.outlines(patterns, pattern_blocks.mask_of(block))
                pattern_blocks.withdraw(block, found)

        blocks = list(self.blocks())
        steps.progress.start("outlines", len(blocks))
        steps.take("outlines", (partial(withdraw, block) for block in blocks))
