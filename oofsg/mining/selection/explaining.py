"""The stage for `oofsg explain`, which limits the patterns' size and tries held-out graphs.

The limit follows from counts of patterns and graphs, and never from time. So it is the same on
every machine. Those counts do not depend on which graph has which class, so the tests stay valid.
"""

import math
from functools import cached_property

from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import Steps
from oofsg.results.significance import least_significant_score
from oofsg.spec.settings import Settings
from oofsg_storage.schema import LevelRecord

# Work is counted in pairs of a pattern and a graph that holds it. So many take a few seconds.
ALLOWANCE = 12_000_000
_PATTERN_WORK = 100  # What a pattern costs besides, in the same unit.
_USUAL_DEGREE, _USUAL_VERTICES = 2, 30
_FIRST_GROWTH = 4  # It is assumed until there are two levels to tell it from.


class Explaining(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.explaining

    def ends_with(self, level: LevelRecord) -> bool:
        """The next level is taken to grow on this one as this one did on the one before."""
        if self.settings.max_edges is not None or self.settings.max_vertices is not None:
            return False
        works = [self._work(each) for each in self.record.levels.values(1, level.edges)]
        growth = works[-1] / works[-2] if len(works) > 1 else _FIRST_GROWTH
        if (sum(works) + works[-1] * growth) * self._dearness <= ALLOWANCE:
            return False
        self.record.most_edges = level.edges
        return True

    def finish(self, steps: Steps) -> None:
        """It must come before any stage that chooses patterns by their classes."""
        steps.progress.start("held-out graphs", 1)
        steps.take("held out", [self._try_on_held_out])

    @cached_property
    def _dearness(self) -> float:
        """How much more a pair costs than in small molecules, as graphs are denser or larger."""
        collection = self.problem.collection
        vertices = collection.vertex_starts[-1]
        arcs = sum(block.weight for block in self.record.levels[1].blocks.values())
        denser = max(1, arcs / (_USUAL_DEGREE * vertices))
        return denser * denser * math.sqrt(max(1, vertices / (_USUAL_VERTICES * collection.graphs)))

    def _work(self, level: LevelRecord) -> int:
        if level.work is None:
            supports = (self.load(block).supports() for block in level.blocks.values())
            level.work = sum(sum(some) + _PATTERN_WORK * len(some) for some in supports)
        return level.work

    def _try_on_held_out(self) -> None:
        from oofsg.mining.selection.scoring import Scoring
        from oofsg.results.findings.held_out import held_out_figure

        scoring, collection = Scoring(self), self.problem.collection
        least = least_significant_score(self.record, collection, self.reported())
        self.record.held_out = held_out_figure(
            scoring.holders(),
            scoring.strata.outcome,
            scoring.strata.numbers,
            least,
            self.settings.distinct or 0,
            measured=collection.measured,
        )
