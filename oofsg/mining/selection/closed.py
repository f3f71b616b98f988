"""The stage for --closed, --maximal and --delta, which drops patterns that a supergraph replaces.

A supergraph replaces a pattern if it keeps enough of the pattern's support. Where the search has
counted every extension of a pattern, those counts decide. Otherwise `supergraphs.py` looks for a
supergraph once all levels are mined. `mining/blankets.py` explains how the search itself avoids
growing patterns that cannot lead to a closed one.

With --focus, whether a pattern is closed depends on its support in the focus class alone. MoSS also
keeps a fragment whose supergraphs differ only in the other classes, and so lists more.
"""

from collections.abc import Iterable
from functools import partial

from oofsg.engine import pattern_blocks
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import KEEPING, Steps
from oofsg.mining.selection.supergraphs import Look, SupergraphSearch
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Shortcut
from oofsg_storage.schema import PatternBlock


class Closed(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.delta is not None

    def screen_parents(self, block: PatternBlock, best: Iterable[tuple[int, int]]) -> None:
        least, (share, whole) = (
            self.settings.min_support,
            self.settings.tolerance().as_integer_ratio(),
        )
        if not (frequent := [pair for pair in best if pair[1] >= least]):
            return
        own = self.load(block).supports()
        covered = (at for at, support in frequent if support * whole >= share * own[at])
        pattern_blocks.withdraw(block, covered)
        if self._needs_closed_ones_later():
            not_closed = (at for at, support in frequent if support >= own[at])
            pattern_blocks.mark_not_closed(block, not_closed)

    def finish(self, steps: Steps) -> None:
        # A look-ahead leaves only maximal patterns, and the limits' stage comes after this one.
        if self.record.leapt or steps.has_begun(KEEPING):
            return
        search = SupergraphSearch(self.problem, self.search.threads, self.record.levels.values())
        self.drop_covered(steps, "supergraphs", search.looks(self.record.closures is not None))

    def drop_covered(self, steps: Steps, series: str, looks: Iterable[Look]) -> None:
        steps.progress.start("supergraphs")
        steps.take(series, (partial(self._take, look) for look in looks))

    def _take(self, look: Look) -> None:
        for block, best in look():
            self.screen_parents(block, best)

    def _needs_closed_ones_later(self) -> bool:
        """Others are matched in them, or they are cut down to the size limits."""
        problem = self.problem
        is_matched = problem.blanket and not problem.allows(Shortcut.WHOLE_BLANKETS)
        is_matched |= not problem.allows(Shortcut.TAKING_APART) or bool(self.settings.kind.bounds)
        return is_matched or problem.allows(Shortcut.PAST_LIMITS)
