"""The stage for `oofsg explain`, which limits pattern size and tests findings on held-out graphs.

The size limit follows from counts of patterns and graphs and never from time, so it is the same on
every machine. Those counts do not depend on which graph has which class, so the limit does not bias
the tests of significance.
"""

import math
from collections import Counter
from functools import cached_property

from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import Steps
from oofsg.results.significance import least_significant_score
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg_storage.schema import LevelRecord

# Work is counted in pairs of a pattern and a graph that holds it. So many take a few seconds.
ALLOWANCE = 12_000_000
ALLOWANCE_A_GRAPH = 300  # A large input gets this much, which is enough for small fragments.
_PATTERN_WORK = 100  # What a pattern costs besides, in the same unit.
_USUAL_ALIKE, _USUAL_ARCS = 2, 200  # Graphs with no more than these cost as molecules do.
_SAMPLED = 100
_FIRST_GROWTH = 4  # It is assumed until there are two levels to tell it from.


class Explaining(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.explaining

    def ends_with(self, level: LevelRecord) -> bool:
        """The next level is taken to grow on this one as this one did on the one before."""
        settings = self.settings
        too_small = level.edges < max(settings.min_edges, (settings.min_vertices or 0) - 1)
        too_small |= settings.kind.most_vertices(level.edges) < (settings.min_vertices or 0)
        if too_small or settings.max_edges is not None or settings.max_vertices is not None:
            return False
        allowance = max(ALLOWANCE, ALLOWANCE_A_GRAPH * self.problem.collection.graphs)
        works = [self._work(each) for each in self.record.levels.values(1, level.edges)]
        growth = works[-1] / works[-2] if len(works) > 1 else _FIRST_GROWTH
        if (sum(works) + works[-1] * growth) * self._dearness <= allowance:
            return False
        self.record.most_edges = level.edges
        return True

    def finish(self, steps: Steps) -> None:
        """It must come before any stage that chooses patterns by their classes."""
        steps.progress.start("held-out graphs", 1)
        steps.take("held out", [self._try_on_held_out])

    @cached_property
    def _dearness(self) -> float:
        return dearness(self.problem.collection)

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


def dearness(collection: Collection) -> float:
    """How many times dearer a pair is than in small molecules, judged by a sample of the graphs.

    Embeddings multiply where a vertex has many neighbours that look alike, as at a hub or in a
    clique. The powers are rough: they keep proteins and social networks to seconds too.
    """
    stride, first = -(-collection.graphs // _SAMPLED), 0
    graphs = arcs = pairs = 0
    for ref in collection.shards:
        shard = ref.load()
        for graph in range(-first % stride, ref.graphs, stride):
            labels = shard.vertex_labels(graph)
            ends = {
                end for a, b, label in shard.edges(graph) for end in ((a, b, label), (b, a, label))
            }
            alike = Counter((a, labels[b], label) for a, b, label in ends)
            graphs, arcs = graphs + 1, arcs + len(ends)
            pairs += sum(count * count for count in alike.values())
        first += ref.graphs
    branching = max(1, pairs / max(1, arcs) / _USUAL_ALIKE)
    return branching * math.sqrt(branching * max(1, arcs / graphs / _USUAL_ARCS))
