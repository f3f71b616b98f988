"""The stage for --top with --by size, which keeps the patterns with the most edges."""

import copy
from collections.abc import Iterator
from itertools import islice

from oofsg.engine import pattern_blocks
from oofsg.execution.executor import Executor
from oofsg.mining.selection import best_so_far
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import Steps
from oofsg.spec.settings import Settings
from oofsg_storage.schema import PatternBlock


class Largest(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        by_size = settings.top is not None and settings.by == "size"
        return by_size and settings.kind.levels_are_sizes

    def leap(self, executor: Executor, steps: Steps) -> bool:
        """It only notes the best of the finished levels, in case the run is stopped."""
        best: dict[int, list[PatternBlock]] = {}
        for edges, block, kept in self._from_the_largest():
            if kept:
                best.setdefault(edges, []).append(_cut(copy.copy(block), kept))
        best_so_far.offer(self.record, best)
        return False

    def finish(self, steps: Steps) -> None:
        for _, block, kept in self._from_the_largest():
            _cut(block, kept)
        self.record.best_so_far = None

    def _from_the_largest(self) -> Iterator[tuple[int, PatternBlock, int]]:
        """Each block with its number of edges, and how many of its patterns are among the best.

        Among equal sizes, the patterns that are earlier in the output win.
        """
        left = self.settings.top or 0
        for level in reversed(list(self.record.levels.values())):
            for block in pattern_blocks.blocks_of([level]):
                kept = min(left, block.reported)
                left -= kept
                yield level.edges, block, kept


def _cut(block: PatternBlock, kept: int) -> PatternBlock:
    """Withdraw all but the first of its reported patterns."""
    reported = pattern_blocks.reported(block.size, pattern_blocks.mask_of(block))
    pattern_blocks.withdraw(block, islice(reported, kept, None))
    return block
