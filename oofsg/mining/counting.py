"""Counts the support of each candidate, which is the second step of a level.

A count starts from the stored instances of the level before, or else builds them up from single
vertices. A large level's instances are not stored while they still multiply from level to level,
because building them again is then cheaper than writing them. A count in a network is told which
types of edge the level before still uses, so that a network on disk can be written again without
the others.
"""

from oofsg.base.masks import EVERY
from oofsg.engine import pattern_blocks
from oofsg.execution.executor import Executor
from oofsg.measures.counting import PlanToCount
from oofsg.mining.checkpoints import Pause
from oofsg.mining.forecast import Forecast
from oofsg.mining.level import OpenLevel
from oofsg.mining.passes import Work, count_in_shards
from oofsg.mining.problem import Problem
from oofsg.progress.events import Progress
from oofsg.spec.soundness import Shortcut
from oofsg_storage.schema import RunRecord

_BYTES_PER_WEIGHT = 18  # of stored instances: a graph, a set of vertices and a dozen columns
_ALWAYS_STORED = 1_000_000  # a level of less weight is written in a few hundredths of a second


class CandidateCounter:
    def __init__(
        self,
        problem: Problem,
        record: RunRecord,
        forecast: Forecast,
        executor: Executor,
        progress: Progress,
    ) -> None:
        self._problem = problem
        self._record = record
        self._forecast = forecast
        self._executor = executor
        self._progress = progress
        self._weights: list[int] = []  # of the finished levels, from level 1
        self._types = 0, EVERY  # after their level

    def count(self, level: OpenLevel, pause: Pause) -> None:
        forecast = self._forecast if level.edges <= self._forecast.depth else None
        has_rows = self._problem.allows(Shortcut.STORED_INSTANCES)
        stores = has_rows and forecast is None and self._worth_storing(level.edges)
        measure = self._problem.measure
        population = measure.population(self._problem.collection)
        work: Work = []
        for span, block in level.candidates.items():
            plan, (source, parents) = block.plan, level.parents[span[0]]
            if forecast:
                known, plan = forecast.answer(plan)
                block.tally = known if block.tally and not block.shards else block.tally
            if plan.is_idle:
                self._progress.advance(block.patterns)
                continue
            bytes_each = _BYTES_PER_WEIGHT * block.weight / population
            wanted = PlanToCount(
                plan,
                measure.most_discoveries(block.most_discoveries),
                level.edges,
                span,
                level.record.threshold,
                source,
                last_use=block.patterns == parents.size,
                bytes_each=bytes_each if stores else None,
                types=self._types_for(level),
            )
            work.append((block, wanted))
        count_in_shards(work, self._problem, self._executor, self._progress, pause)
        for block in level.candidates.values():
            self._forecast.learn(block)

    def _types_for(self, level: OpenLevel) -> bytes:
        """Each edge of a frequent pattern is in one of its parts, so a network needs no others."""
        problem = self._problem
        if not problem.allows(Shortcut.FEWER_TYPES):
            return EVERY
        if self._types[0] != level.edges:
            mask = bytearray(problem.alphabet.edge_types)
            for _, block in level.parents:
                for number in pattern_blocks.load(block, problem.alphabet).edge_types():
                    mask[number] = 1
            self._types = level.edges, bytes(mask)
        return self._types[1]

    def _worth_storing(self, edges: int) -> bool:
        for level in self._record.levels.values(len(self._weights) + 1, edges - 1):
            self._weights.append(sum(block.weight for block in level.blocks.values()))
        is_last = edges == self._problem.max_edges
        replays = self._problem.measure.replays_cheaply(self._weights)
        return not is_last and (self._weights[-1] <= _ALWAYS_STORED or not replays)
