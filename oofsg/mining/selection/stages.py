"""The list of the stages, and a run's selection: those of them that apply, in that order."""

from collections.abc import Iterable

from oofsg import _kernel
from oofsg.execution.executor import Threads
from oofsg.mining.checkpoints import Checkpoints
from oofsg.mining.problem import Problem
from oofsg.mining.selection.classes import Classes
from oofsg.mining.selection.closed import Closed
from oofsg.mining.selection.commonest import Commonest
from oofsg.mining.selection.containing import Containing
from oofsg.mining.selection.cover import Cover
from oofsg.mining.selection.limits import Limits
from oofsg.mining.selection.outlines import Outlines
from oofsg.mining.selection.pieces import Pieces
from oofsg.mining.selection.stage import Retry, Search, Stage
from oofsg.mining.selection.steps import Steps
from oofsg.progress.events import Progress
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg_storage.schema import LevelRecord, PatternBlock

STAGES: list[type[Stage]] = [
    Limits,
    Containing,
    Pieces,
    Closed,
    Classes,
    Commonest,
    Cover,
    Outlines,
]


def first_threshold(settings: Settings, collection: Collection) -> int:
    return max(stage.seed(settings, collection) for stage in STAGES if stage.applies(settings))


class Selection:
    """`Stage` says what each method means."""

    def __init__(
        self, problem: Problem, threads: Threads, checkpoints: Checkpoints, progress: Progress
    ) -> None:
        search = Search(problem, threads, checkpoints, self.screen)
        self._stages = [stage(search) for stage in STAGES if stage.applies(problem.settings)]
        self._checkpoints = checkpoints
        self._progress = progress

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
