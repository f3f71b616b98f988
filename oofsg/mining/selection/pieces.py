"""The stage that cuts closed patterns into pieces that meet --min-connectivity or --min-degree.

A search that prunes for closed patterns must take every forced edge, even one that breaks such a
demand. So the levels are mined without the demand, and at the end they are replaced by the pieces
of their patterns (see `kernel/pattern/connected/pieces.h` and
`kernel/pattern/closed/bounded_parts.h`). A piece that is not closed may get too low a support,
which is harmless because `closed.py` drops it in any case.
"""

import sys
from functools import partial
from itertools import chain

from oofsg import _kernel
from oofsg.engine import pattern_blocks
from oofsg.mining.landing import Landing, masks_within
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import CUTTING, REPLACING, Steps
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows
from oofsg_storage.schema import PatternBlock


class Pieces(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return allows(Shortcut.PIECES, Case(settings, blanket=True))

    def finish(self, steps: Steps) -> None:
        if not self.problem.allows(Shortcut.PIECES):  # This attempt did without blankets.
            return
        landing = Landing(self.problem.alphabet, self.search.checkpoints, self.search.screen)
        cuts = (
            partial(self._cut, landing, level.edges, block)
            for level in self.record.levels.values(1)
            for block in level.blocks.values()
        )
        steps.progress.start("pieces")
        # Formats 1 and 2 can have left keys here, which spell a first loop differently.
        steps.take(CUTTING, chain([self.record.landed().clear], cuts))
        steps.take(REPLACING, landing.replacements())

    def _cut(self, landing: Landing, edges: int, block: PatternBlock) -> None:
        demand, patterns = self.settings.kind.demand, self.load(block)
        closed = pattern_blocks.maybe_closed(block) or b"\1" * block.size
        for mask in masks_within(closed, edges):
            landing.add(
                demand.pieces(patterns, mask, self.settings.form)
                if demand
                else self._cores(patterns, mask)
            )

    def _cores(self, patterns: _kernel.Patterns, mask: bytes) -> list[tuple[bytes, int]]:
        """They need no limit on their room, as they are never larger than the patterns."""
        settings, room = self.settings, sys.maxsize
        bounds = settings.kind.bounds.for_kernel()
        parts = _kernel.BoundedParts(
            self.problem.alphabet, settings.form, settings.size_limits, bounds
        )
        parts.add(patterns, mask, room)
        while parts.layers_left:
            parts.descend(room, self.search.threads.worker.stop)
        return parts.keys(0, len(parts))
