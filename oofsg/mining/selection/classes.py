"""The stage for --focus, --max-complement and --max-p, which weighs patterns in all graphs."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from oofsg.engine import pattern_blocks
from oofsg.engine.tiling import Tiling
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import Steps
from oofsg.results.significance import significance_test
from oofsg.spec.settings import Settings
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.schema import PatternBlock

if TYPE_CHECKING:  # These load NumPy, which a plain run does without.
    from oofsg.matching.matcher import Matcher
    from oofsg.results.classes import ClassTest
    from oofsg.results.values import ValueTest


class Classes(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.focus is not None or settings.max_p is not None

    def finish(self, steps: Steps) -> None:
        from oofsg.matching.matcher import Matcher

        record, collection = self.record, self.problem.collection
        if record.tested is None:
            record.tested = self.reported()
        test = significance_test(collection, self.settings.focus, record.tested, record.shuffled)
        assert test is not None
        everywhere = Tiling(self.settings, self.problem.tiling.census)
        matcher, blocks = Matcher(everywhere, collection, self.search.threads), list(self.blocks())
        steps.progress.start("values" if collection.measured else "classes", len(blocks))
        steps.take("tests", (partial(self._weigh, block, test, matcher) for block in blocks))

    def _weigh(
        self, block: PatternBlock, test: "ClassTest | ValueTest", matcher: "Matcher"
    ) -> None:
        from oofsg.matching.matcher import overall_supports

        if not block.reported:
            return
        patterns = pattern_blocks.load(block, matcher.tiling.alphabet)
        mask, limits = (
            pattern_blocks.mask_of(block),
            (self.settings.max_complement, self.settings.max_p),
        )
        rejected: list[int] = []

        def tested() -> Iterator[dict[int, Any]]:
            for among in matcher.ranges(patterns.supports(), mask):
                rows = test.rows(matcher, patterns, among, mask)
                rejected.extend(at for at, row in rows.items() if not test.passes(row, *limits))
                yield rows
                self.search.checkpoints.clock.check()

        if matcher.collection.measured:  # There is no focus, so the supports are over all graphs.
            deque(tested(), maxlen=0)
        else:
            block.supports = InlineBlock(overall_supports(patterns, tested()))
        pattern_blocks.withdraw(block, rejected)
