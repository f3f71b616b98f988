"""Carries out one attempt at a run: the census, the level loop and the final selection.

An attempt starts from one threshold of support. Most runs need only one attempt, but a stage of the
selection may ask for another, as --top does when it has found too few patterns.
"""

import time
from functools import cached_property, partial

from oofsg.base.quick_dataclass import dataclass
from oofsg.engine import pattern_blocks
from oofsg.engine.graph_filter import GraphFilter
from oofsg.engine.tiling import Tiling
from oofsg.execution.budget import Budget, as_rows
from oofsg.execution.executor import Executor, Threads
from oofsg.mining import blankets, single_edges
from oofsg.mining.census import Census
from oofsg.mining.checkpoints import Checkpoints
from oofsg.mining.closures import Closures
from oofsg.mining.counting import CandidateCounter
from oofsg.mining.descent import Descent
from oofsg.mining.forecast import Forecaster
from oofsg.mining.generating import CandidateGenerator
from oofsg.mining.level import Levels
from oofsg.mining.loop import mine_levels
from oofsg.mining.problem import Problem
from oofsg.mining.pruning import Pruner
from oofsg.mining.race import Race, TurnIsOver, change_turns
from oofsg.mining.reuse import EarlierRun
from oofsg.mining.selection.stage import Retry
from oofsg.mining.selection.stages import Selection
from oofsg.mining.subtrees.choosing import Grower, Subtrees, start_at_once
from oofsg.progress.events import Progress
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings

SLACK_FOR_SETS = 10**6  # bytes by which a thread's sets may outgrow its share


class _SetsHaveGrown(Exception):
    """The next level needs more memory in each thread, so the budget must be shared out anew."""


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
    may_grow: bool = True  # whether a later run could build on this one

    def run(self) -> Retry | None:
        """Go on from where the run stands, to its end or until it must start again."""
        record = self.checkpoints.record
        if (
            not record.levels
            and not record.race
            and blankets.are_raced(Settings(**record.settings))
        ):
            record.blanket = False  # The pruning search may have won the attempt before.
        while True:
            try:
                return self._search()
            except _SetsHaveGrown:
                self.checkpoints.commit()
                self.threads.worker.forget_network()
            except TurnIsOver:
                self._drop_instances()
                change_turns(record)
                self.progress.say(f"going on {'with' if record.blanket else 'without'} pruning")

    def _search(self) -> Retry | None:
        threads, executor, progress = self.threads, self.executor, self.progress
        checkpoints, record, started = self.checkpoints, self.checkpoints.record, time.monotonic()
        problem, most_blocks = self._problem()
        selection = Selection(problem, threads, checkpoints, progress, self.budget)
        levels = Levels(problem, selection, threads, executor, checkpoints, progress)
        if not record.levels:
            levels.keep_single_edges(time.monotonic() - started)

        race = Race(problem, record)
        closures = Closures(
            problem, selection, race, self.budget, threads, executor, checkpoints, progress
        )
        has_leapt = not race.is_won and record.closures is None and selection.leap(executor)
        is_mined = race.is_won or has_leapt or closures.find()
        if not is_mined and (retry := self._grow(problem, selection, levels, race, most_blocks)):
            return retry
        if record.leapt:
            record.race = None
        elif record.race:
            self._drop_instances()
            descent = Descent(problem, race, self.budget, threads, checkpoints, progress)
            descent.reach_limits(selection.screen)
            race.end()
        return selection.finish()

    def _grow(
        self, problem: Problem, selection: Selection, levels: Levels, race: Race, most_blocks: int
    ) -> Retry | None:
        threads, executor, progress = self.threads, self.executor, self.progress
        checkpoints, record = self.checkpoints, self.checkpoints.record
        earlier = None if problem.blanket else self.earlier
        forecaster = Forecaster(problem, threads, executor, checkpoints, progress)
        at_once = start_at_once(problem, record, may_grow=self.may_grow)
        forecast = forecaster.forecast(
            levels.next_to_mine(), most_blocks, earlier, may_guess=not at_once
        )
        generator = CandidateGenerator(problem, threads, most_blocks)
        counter = CandidateCounter(problem, record, forecast, executor, progress)
        pruner = Pruner(problem, selection, threads, executor, checkpoints)
        subtrees = Subtrees(
            problem, record, forecast, lambda: self._grower(problem, selection), at_once=at_once
        )
        allowed = self._set_bytes(problem.settings) + SLACK_FOR_SETS
        for level in mine_levels(levels, subtrees, generator, counter, pruner):
            if selection.leap(executor):
                return None
            if retry := selection.review(level):
                return retry
            race.after_level(level)
            if self._set_bytes(problem.settings) > allowed:
                raise _SetsHaveGrown
        forecaster.keep(forecast)
        executor.release(None)
        return None

    def _drop_instances(self) -> None:
        """They leave the store while the levels that name them are still the run's."""
        self.executor.release(None)
        self.checkpoints.commit()

    def _grower(self, problem: Problem, selection: Selection) -> Grower:
        from oofsg.mining.subtrees.growing import SubtreeGrower

        parts = self.threads.worker, self.executor, self.checkpoints, self.progress
        return SubtreeGrower(problem, selection, *parts)

    def _problem(self) -> tuple[Problem, int]:
        """Its alphabet comes from the census, which is taken here unless the run has one."""
        record = self.checkpoints.record
        settings = Settings(**record.settings)
        graph_filter = GraphFilter(settings)
        if not record.levels and not record.race:
            self._divide_memory(settings, 0)
            shards = settings.support_measure.census_parts(self.collection)
            parts = self.executor, self.checkpoints, self.progress
            census = Census(shards, graph_filter, *parts, partial(self._frequent_rows, settings))
            census.take(self.budget.free())
            settings.support_measure.settle_census(lambda: self._settle_single_edges(settings))
        most_blocks = self._divide_memory(settings, pattern_blocks.census_bytes(record))
        rows = pattern_blocks.stored_census(record)  # only now that it is known to fit
        tiling = Tiling(settings, rows, False, graph_filter)
        if record.blanket:
            labels = blankets.refine_labels(self.collection, tiling, self.executor)
            tiling = Tiling(settings, rows, True, graph_filter, labels)
        tiling.spread = tiling.spread_in(self.collection.pieces)
        if tiling.spread > 1:
            most_blocks = self._divide_memory(settings, len(rows), tiling.spread)
        dense = None if record.blanket else self._most_dense_vertices
        return Problem(self.collection, graph_filter, tiling, record.from_query, dense), most_blocks

    @cached_property
    def _most_dense_vertices(self) -> int | None:
        settings = Settings(**self.checkpoints.record.settings)
        if settings.trees or not settings.kind.bounds.min_density:
            return None
        from oofsg.mining.densest import most_dense_vertices

        with self.checkpoints.during():
            return most_dense_vertices(self.collection, settings.kind.bounds, self.executor)

    def _frequent_rows(self, settings: Settings) -> bytes:
        """Those of the census so far, which are read only once they are known to fit."""
        self._divide_memory(settings, pattern_blocks.census_bytes(self.checkpoints.record))
        return pattern_blocks.stored_census(self.checkpoints.record)

    def _settle_single_edges(self, settings: Settings) -> None:
        record, parts = self.checkpoints.record, settings.support_measure.parts(self.collection)
        rows = self._frequent_rows(settings)
        with self.checkpoints.during():
            single_edges.settle(record, Tiling(settings, rows), parts, self.executor, self.progress)
        self.threads.worker.forget_network()  # Its memory must be free when the rest is shared out.

    def _positions(self, settings: Settings) -> int:
        """The most that a candidate of the next level can have."""
        levels = self.checkpoints.record.levels.values()
        edges = 1 + max((level.edges for level in levels if level.finished), default=0)
        most = min(edges, settings.max_edges or edges) + 1
        return min(most, settings.max_vertices or most)

    def _set_bytes(self, settings: Settings) -> int:
        return settings.support_measure.set_bytes(self.collection, self._positions(settings))

    def _divide_memory(self, settings: Settings, census_bytes: int, spread: float = 1) -> int:
        """Returns how many blocks of candidates may be in hand at once."""
        shares = settings.support_measure.shares(
            self.budget.spreading(spread), self.collection, census_bytes, self._positions(settings)
        )
        load = settings.support_measure.largest_load(self.collection)
        self.executor.allow_for(load + as_rows(self._set_bytes(settings)))
        self.threads.width = self.threads.worker.threads = shares.threads
        self.threads.worker.cache_bytes = shares.cache
        self.threads.worker.free_memory = self.budget.free
        return shares.candidate_blocks
