"""The stage for --focus, --max-complement and --max-p, which tests patterns against the classes.

It matches each reported pattern in the graphs, and withdraws those whose counts by class, or whose
graphs' values, fail the test.
"""

from collections import deque
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

from oofsg.engine import pattern_blocks
from oofsg.engine.graph_filter import WithoutClass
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

_KEPT_NUMBERS = 40_000  # in the rows whose verdicts are kept. Many patterns share a row.


class Classes(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.focus is not None or settings.max_p is not None

    def finish(self, steps: Steps) -> None:
        from oofsg.matching.matcher import Matcher

        record, settings, collection = self.record, self.settings, self.problem.collection
        test = significance_test(collection, settings.focus, self.count_tests(), record.shuffled)
        assert test is not None
        # The supports are over all graphs unless there is a focus, so one class needs no matching.
        classes = collection.classes if settings.focus is None else {}
        largest = max(classes, key=classes.__getitem__, default=None)
        graph_filter = None if largest is None else WithoutClass(largest)
        tiling = Tiling(settings, self.problem.tiling.census, graph_filter=graph_filter)
        matcher, blocks = Matcher(tiling, collection, self.search.threads), list(self.blocks())
        skipped = None if largest is None else list(classes).index(largest)

        @lru_cache(_KEPT_NUMBERS // (4 + len(collection.classes)))
        def passes(row: tuple[Any, ...], support: int) -> bool:
            if skipped is not None:
                row = *row[:skipped], support - sum(row), *row[skipped + 1 :]
            return test.passes(row, settings.max_complement, settings.max_p)

        steps.progress.start("values" if collection.measured else "classes", len(blocks))
        steps.take("tests", (partial(self._weigh, each, test, matcher, passes) for each in blocks))

    def _weigh(
        self,
        block: PatternBlock,
        test: "ClassTest | ValueTest",
        matcher: "Matcher",
        passes: Callable[[tuple[Any, ...], int], bool],
    ) -> None:
        from oofsg.matching.matcher import overall_supports

        if not block.reported:
            return
        patterns = pattern_blocks.load(block, matcher.tiling.alphabet)
        mask, supports = pattern_blocks.mask_of(block), patterns.supports()
        rejected: list[int] = []

        def tested() -> Iterator[dict[int, Any]]:
            for among in matcher.ranges(supports, mask):
                rows = test.rows(matcher, patterns, among, mask)
                rejected.extend(at for at, row in rows.items() if not passes((*row,), supports[at]))
                yield rows
                self.search.checkpoints.clock.check()

        if self.settings.focus is None:
            deque(tested(), maxlen=0)
        else:
            block.supports = InlineBlock(overall_supports(patterns, tested()))
        pattern_blocks.withdraw(block, rejected)
