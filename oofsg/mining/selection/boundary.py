"""The stage that applies the size limits to a search for closed patterns that has ignored them.

`mining/descent.py` has left the patterns at the limits waiting in the store. This stage adds the
closed patterns below the limits, and replaces the levels by both sets together.
"""

from functools import partial
from itertools import compress

from oofsg import _kernel
from oofsg.base.masks import both
from oofsg.engine import pattern_blocks
from oofsg.mining.landing import Landing, masks_within
from oofsg.mining.selection.closed import Closed
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import KEEPING, LANDING, Steps
from oofsg.mining.selection.supergraphs import SupergraphSearch
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows
from oofsg_storage.schema import PatternBlock


class Boundary(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return allows(Shortcut.PAST_LIMITS, Case(settings, blanket=True))

    def screen(self, edges: int, block: PatternBlock, patterns: _kernel.Patterns) -> None:
        if self.problem.blanket:
            past = pattern_blocks.past_limits(edges, patterns, self.settings.size_limits)
            pattern_blocks.withdraw(block, compress(range(block.size), past))

    def finish(self, steps: Steps) -> None:
        if not self.problem.blanket:
            return
        if self.record.pieces or steps.has_begun(KEEPING):
            self._land(steps)
        levels, most_edges = self.record.levels, self.settings.size_limits[0]
        for edges in list(levels.keys(most_edges + 1)):
            gone, last = levels.pop(edges), levels[most_edges]
            last.counted += gone.counted
            last.joined += gone.joined
            last.seconds += gone.seconds

    def _land(self, steps: Steps) -> None:
        landing = Landing(self.problem.alphabet, self.search.checkpoints, self.search.screen)
        keeps = (
            partial(self._keep_within_limits, landing, level.edges, block)
            for level in self.record.levels.values(1)
            for block in level.blocks.values()
        )
        steps.progress.start("patterns at the limits")
        if not steps.has_begun(LANDING):
            steps.take(KEEPING, keeps)
        steps.take(LANDING, landing.replacements())
        bounds = self.settings.kind.bounds
        if bounds or self.settings.max_vertices:
            vertices = None if bounds else self.settings.max_vertices
            search = SupergraphSearch(
                self.problem, self.search.threads, self.record.levels.values()
            )
            Closed(self.search).drop_covered(steps, "at the limits", search.by_matching(vertices))

    def _keep_within_limits(self, landing: Landing, edges: int, block: PatternBlock) -> None:
        most_edges, most_vertices = self.settings.size_limits
        if edges >= most_edges or not block.reported:
            return
        patterns = self.load(block)
        within = bytes(count < most_vertices for count in patterns.vertex_counts())
        for mask in masks_within(both(within, pattern_blocks.mask_of(block)), edges):
            landing.add(_kernel.keys_of(patterns, mask, self.settings.form, True))
