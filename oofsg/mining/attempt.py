"""One attempt at a run: the census, the levels and the final selection, at one threshold."""

import time
from dataclasses import dataclass

from oofsg.engine import pattern_blocks
from oofsg.engine.graph_filter import GraphFilter
from oofsg.engine.tiling import Tiling
from oofsg.execution.budget import Budget
from oofsg.execution.executor import Executor, Threads
from oofsg.mining import blankets, single_edges
from oofsg.mining.census import Census
from oofsg.mining.checkpoints import Checkpoints
from oofsg.mining.counting import CandidateCounter
from oofsg.mining.forecast import Forecaster
from oofsg.mining.generating import CandidateGenerator
from oofsg.mining.level import Levels
from oofsg.mining.loop import mine_levels
from oofsg.mining.problem import Problem
from oofsg.mining.pruning import Pruner
from oofsg.mining.reuse import EarlierRun
from oofsg.mining.selection.stage import Retry
from oofsg.mining.selection.stages import Selection
from oofsg.mining.subtrees.choosing import Grower, Subtrees
from oofsg.progress.events import Progress
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings


@dataclass
class Attempt:
    """Puts the parts together, and hands each what it uses."""

    collection: Collection
    budget: Budget
    threads: Threads
    executor: Executor  # the threads, or a cluster
    checkpoints: Checkpoints
    progress: Progress
    earlier: EarlierRun | None = None  # to build on

    def run(self) -> Retry | None:
        """Go on from where the run stands, to its end or until it must start again."""
        threads, executor, progress = self.threads, self.executor, self.progress
        checkpoints, record, started = self.checkpoints, self.checkpoints.record, time.monotonic()
        problem, most_blocks = self._problem()
        selection = Selection(problem, threads, checkpoints, progress)
        levels = Levels(problem, selection, threads, executor, checkpoints, progress)
        if not record.levels:
            levels.keep_single_edges(time.monotonic() - started)

        forecaster = Forecaster(problem, threads, executor, checkpoints, progress)
        forecast = forecaster.forecast(levels.next_to_mine(), most_blocks, self.earlier)
        generator = CandidateGenerator(problem, threads, most_blocks)
        counter = CandidateCounter(problem, record, forecast, executor, progress)
        pruner = Pruner(problem, selection, threads, executor, checkpoints)
        subtrees = Subtrees(problem, record, forecast, lambda: self._grower(problem, selection))
        for level in mine_levels(levels, subtrees, generator, counter, pruner):
            if blankets.have_come_to_pay(problem, level, record.levels[level.edges - 1]):
                record.blanket = True
                return Retry(
                    record.threshold, "many patterns are not closed: starting again with pruning"
                )
            if retry := selection.review(level):
                return retry
        forecaster.keep(forecast)
        executor.release(None)
        return selection.finish()

    def _grower(self, problem: Problem, selection: Selection) -> Grower:
        from oofsg.mining.subtrees.growing import SubtreeGrower

        parts = self.threads.worker, self.executor, self.checkpoints, self.progress
        return SubtreeGrower(problem, selection, *parts)

    def _problem(self) -> tuple[Problem, int]:
        """Its alphabet comes from the census, which is taken here unless the run has one."""
        record = self.checkpoints.record
        settings = Settings(**record.settings)
        graph_filter = GraphFilter(settings)
        if not record.levels:
            self._divide_memory(settings, 0)
            shards = settings.support_measure.census_parts(self.collection)
            census = Census(shards, graph_filter, self.executor, self.checkpoints, self.progress)
            census.take(self.budget.free())
            settings.support_measure.settle_census(lambda: self._settle_single_edges(settings))
        rows = pattern_blocks.stored_census(record)
        most_blocks = self._divide_memory(settings, len(rows))  # before the alphabet takes any
        tiling = Tiling(settings, rows, False, graph_filter)
        if record.blanket:
            labels = blankets.refine_labels(self.collection.shards, tiling, self.executor)
            tiling = Tiling(settings, rows, True, graph_filter, labels)
        return Problem(self.collection, graph_filter, tiling, record.from_query), most_blocks

    def _settle_single_edges(self, settings: Settings) -> None:
        record, parts = self.checkpoints.record, settings.support_measure.parts(self.collection)
        rows = pattern_blocks.stored_census(record)
        self._divide_memory(settings, len(rows))
        with self.checkpoints.during():
            single_edges.settle(record, Tiling(settings, rows), parts, self.executor, self.progress)

    def _divide_memory(self, settings: Settings, census_bytes: int) -> int:
        """Returns how many blocks of candidates may be in hand at once."""
        shares = settings.support_measure.shares(self.budget, self.collection, census_bytes)
        self.threads.width = self.threads.worker.threads = shares.threads
        self.threads.worker.cache_bytes = shares.cache
        self.threads.worker.free_memory = self.budget.free
        return shares.candidate_blocks
