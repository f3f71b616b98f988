"""The stage for --closed, --maximal and --delta, where a supergraph can replace a pattern."""

from collections.abc import Callable, Iterable
from functools import partial

from oofsg.engine import pattern_blocks
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import Steps
from oofsg.mining.selection.supergraphs import Best, SupergraphSearch
from oofsg.spec.settings import Settings
from oofsg_storage.schema import PatternBlock


class Closed(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.delta is not None

    def screen_parents(self, block: PatternBlock, best: Iterable[tuple[int, int]]) -> None:
        supports, least = self.load(block).supports(), self.settings.min_support
        share, whole = self.settings.tolerance().as_integer_ratio()
        covered = (
            index
            for index, support in best
            if support >= least and support * whole >= share * supports[index]
        )
        pattern_blocks.withdraw(block, covered)

    def finish(self, steps: Steps) -> None:
        if self.record.leapt:  # The look-ahead has left only maximal patterns.
            return
        search = SupergraphSearch(self.problem, self.search.threads, self.record.levels.values())
        steps.progress.start("supergraphs")
        steps.take("supergraphs", (partial(self._drop_covered, look) for look in search.looks()))

    def _drop_covered(self, look: Callable[[], Best]) -> None:
        for block, best in look():
            if best:
                self.screen_parents(block, best)
