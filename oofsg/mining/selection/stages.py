"""Finds the stages that apply to a run, and calls them in the order of `registry.py`."""

from collections.abc import Iterable
from functools import reduce

from oofsg import _kernel
from oofsg.base.masks import EVERY, both
from oofsg.engine import pattern_blocks
from oofsg.execution.budget import Budget
from oofsg.execution.executor import Executor, Threads
from oofsg.mining.checkpoints import Checkpoints
from oofsg.mining.problem import Problem
from oofsg.mining.selection.limits import Limits
from oofsg.mining.selection.stage import Retry, Search, Stage
from oofsg.mining.selection.steps import Steps
from oofsg.progress.events import Progress
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows, has_only
from oofsg_storage.schema import LevelRecord, PatternBlock

# These settings call for no stage but `Limits`, so a run that has no others need not load the rest.
PLAIN = "min_support", "directed", "canonical", "shape", "min_edges"


def stages_for(settings: Settings) -> list[type[Stage]]:
    if has_only(settings, *PLAIN):
        return [Limits]
    from oofsg.mining.selection.registry import STAGES

    return [stage for stage in STAGES if stage.applies(settings)]


def first_threshold(settings: Settings, collection: Collection) -> int:
    if not allows(Shortcut.PRUNING, Case(settings)):
        return 1
    return max(stage.seed(settings, collection) for stage in stages_for(settings))


class Selection:
    """`Stage` says what each method means."""

    def __init__(
        self,
        problem: Problem,
        threads: Threads,
        checkpoints: Checkpoints,
        progress: Progress,
        budget: Budget,
    ) -> None:
        search = Search(problem, threads, checkpoints, self.screen, budget)
        self._stages = [stage(search) for stage in stages_for(problem.settings)]
        self._problem = problem
        self._checkpoints = checkpoints
        self._progress = progress

    def leap(self, executor: Executor) -> bool:
        with self._checkpoints.during() as pause:
            steps = Steps(self._checkpoints.record, self._progress, pause)
            return any(stage.leap(executor, steps) for stage in self._stages)

    def goes_beyond(self, level: LevelRecord) -> bool:
        """Sieve the finished levels up to this one, and tell whether any pattern is to grow."""
        with self._checkpoints.during():
            for each in self._checkpoints.record.levels.values(level.edges - 1, level.edges):
                if not each.sieved:
                    self._sieve(each)
        return bool(level.blocks) and not any(stage.ends_with(level) for stage in self._stages)

    def bound(self, level: LevelRecord) -> int:
        return max(stage.bound(level) for stage in self._stages)

    def screen(self, edges: int, block: PatternBlock, patterns: _kernel.Patterns) -> None:
        for stage in self._stages:
            stage.screen(edges, block, patterns)

    def screen_parents(self, block: PatternBlock, best: Iterable[tuple[int, int]]) -> None:
        for stage in self._stages:
            stage.screen_parents(block, best)

    def review(self, level: LevelRecord) -> Retry | None:
        return next(filter(None, (stage.review(level) for stage in self._stages)), None)

    def finish(self) -> Retry | None:
        """It ends with the first stage that asks for another attempt."""
        with self._checkpoints.during() as pause:
            steps = Steps(self._checkpoints.record, self._progress, pause)
            retry = next(filter(None, (stage.finish(steps) for stage in self._stages)), None)
            self._checkpoints.clock.check_patterns(self._stages[0].reported)
        return retry

    def _sieve(self, level: LevelRecord) -> None:
        sieves = [stage.sieve(level) for stage in self._stages]
        # Single edges name the lone vertices by their places, so those all stay.
        if level.edges and self._problem.allows(Shortcut.SIEVE):
            for span in {span for masks in sieves for span in masks}:
                mask = reduce(both, (masks.get(span, EVERY) for masks in sieves))
                if not any(mask):
                    del level.blocks[span]
                elif not all(mask):
                    size = pattern_blocks.keep_only(
                        level.blocks[span], mask, self._problem.alphabet
                    )
                    self._checkpoints.note_unsaved(size)
        level.sieved = True
