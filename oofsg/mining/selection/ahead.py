"""The stage that looks ahead to the maximal or the largest patterns, without visiting their parts.

The look-ahead (`kernel/search/ahead`) is quick where a few graphs share large parts, whereas the
level loop is quick where many graphs share little. So the two take turns: after each level, the
look-ahead may run on one thread until it has had its share of the time. If the look-ahead ends
first, its patterns replace the levels. Between its turns it holds no memory, as its state is in the
store. It ignores bounds on degrees and diameter, so its result is dropped if it breaks one.
"""

import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import count, groupby

from oofsg import _kernel
from oofsg.engine.tiling import Tiling
from oofsg.execution.executor import Executor
from oofsg.execution.worker import Worker
from oofsg.mining.landing import STEPS_AT_ONCE, Landing
from oofsg.mining.selection import best_so_far
from oofsg.mining.selection.stage import Search, Stage
from oofsg.mining.selection.steps import Steps
from oofsg.shards.parts import ShardRef
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows

# The allowance is in the kernel's steps, of which it takes some hundred million a second.
FIRST_STEPS = 1_000_000  # It is less than starting a run takes.
SHARE = 0.2  # of the time that the levels have taken
SLICE_STEPS = 20_000_000  # After so many, the run can save or stop.

# The level loop would visit the parts of the largest pattern found. From about this many edges
# on, their number doubles every few edges, and so does the allowance, up to a limit.
_HARMLESS_EDGES, _EDGES_TO_DOUBLE, _MOST_DOUBLINGS = 15, 4, 7
# With many hosts and a low support, the look-ahead itself is slow, and the bar is higher.
_FEW_HOSTS, _HARMLESS_AT_LOW_SUPPORT = 32, 45

_LARGE_ROWS = 60  # vertices and edges of an average graph
_STEPS_TO_GATHER = 10  # for each vertex and edge
_STEPS_TO_A_FIRST_PATTERN, _MOST_TO_A_FIRST_PATTERN = 500, 30_000_000  # for each, and in all
_MOST_BYTES = 160 * 10**6  # A checkpoint writes up to a fifth of it.


@dataclass(frozen=True)
class GatherTask:
    """Give a shard's graphs as the look-ahead holds them, or None if one is too large for it."""

    part: ShardRef
    tiling: Tiling

    def run(self, worker: Worker) -> list[bytes | None]:
        return [_kernel.LookAhead.graphs_of(worker.tiles(self.tiling, self.part))]


class Ahead(Stage):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        settings, collection = self.settings, self.problem.collection
        self._graphs = self.problem.measure.population(collection, settings.focus)
        self._rows = sum(shard.rows for shard in collection.shards)
        case = Case(settings, in_every_graph=settings.min_support >= self._graphs)
        self._top = (settings.top or 0) if allows(Shortcut.BOUND_BY_SIZE, case) else 0
        self._can_go_on = allows(Shortcut.LOOK_AHEAD, case)
        self._steps = self._most_edges = 0  # as its last turn left them
        self._seconds = 0.0

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return allows(Shortcut.LOOK_AHEAD, Case(settings, in_every_graph=True))

    def leap(self, executor: Executor, steps: Steps) -> bool:
        landing = Landing(self.problem.alphabet, self.search.checkpoints, self.search.screen)
        if not self.record.leapt and self._has_a_turn():
            steps.progress.start("looking ahead")
            started, ahead = time.monotonic(), self._gathered(executor)
            self._can_go_on = ahead is not None
            has_ended = ahead is not None and self._take_turn(ahead)
            self._seconds += time.monotonic() - started
            if ahead is not None and has_ended:
                self.record.levels[1].seconds += self._seconds
                self.record.landed().clear()  # Growing from a query leaves its patterns here.
                for found in self._found(ahead):
                    landing.add(found)
                self.record.leapt, self.record.look_ahead = True, None
        if self.record.leapt:
            executor.release(None)
            steps.progress.start("sorting")
            steps.take("leap", landing.replacements())
        return self.record.leapt

    def finish(self, steps: Steps) -> None:
        self.record.look_ahead = None

    def _has_a_turn(self) -> bool:
        """Each turn gathers the graphs again, so it must be at least as long as all before it."""
        last = self.record.levels[self.record.levels.maxKey()]
        loop_is_done = last.finished and not last.blocks
        worthwhile = 2 * self._steps + _STEPS_TO_GATHER * self._rows
        return self._can_go_on and not loop_is_done and self._allowance() >= worthwhile

    def _allowance(self) -> int:
        least = self.settings.min_support
        is_high = 2 * least >= self._graphs or self._graphs - least < _FEW_HOSTS
        harmless = _HARMLESS_EDGES if is_high else _HARMLESS_AT_LOW_SUPPORT
        doublings = min(max(0, self._most_edges - harmless) / _EDGES_TO_DOUBLE, _MOST_DOUBLINGS)
        if self.settings.kind.bounds:
            doublings = 0  # The level loop may stop far short of that pattern.
        seconds = sum(level.seconds for level in self.record.levels.values())
        earned = FIRST_STEPS + SHARE * seconds * _kernel.LookAhead.STEPS_PER_SECOND
        if not self._most_edges and self._rows > _LARGE_ROWS * self._graphs:
            # Only a first pattern can show whether these large graphs have much in common.
            earned += min(_STEPS_TO_A_FIRST_PATTERN * self._rows, _MOST_TO_A_FIRST_PATTERN)
        return int(earned * 2**doublings)

    def _gathered(self, executor: Executor) -> _kernel.LookAhead | None:
        """As its last turn left it. None if the graphs are too large or too many for it."""
        problem, settings = self.problem, self.settings
        ahead = _kernel.LookAhead(
            problem.alphabet,
            settings.kind.demand,
            settings.form,
            min_support=min(settings.min_support, self._graphs + 1),
            min_edges=min(settings.min_edges, _kernel.MAX_EDGES),
            top=min(self._top, 2**32 - 1),
            room=max(0, min(self.search.threads.worker.free_memory() // 2, _MOST_BYTES)),
        )
        tasks = (GatherTask(shard, problem.tiling) for shard in problem.collection.shards)
        with closing(executor.map(tasks)) as results:
            if not all(graphs is not None and ahead.add(graphs) for (graphs,) in results):
                return None
        saved = self.record.look_ahead
        ahead.start(saved.read() if saved else b"")
        self._most_edges = ahead.most_edges
        return ahead

    def _take_turn(self, ahead: _kernel.LookAhead) -> bool:
        """Whether it has come to its end, with the run's result."""
        threads, checkpoints, halts = self.search.threads, self.search.checkpoints, _kernel.Halt

        def advance(allowance: int) -> _kernel.Halt:
            return ahead.advance(allowance, SLICE_STEPS, threads.worker.stop)

        def save() -> None:
            self.record.look_ahead = checkpoints.temporary_block(ahead.save())
            if self._top and self._keeps_bounds(ahead):
                best = (each for found in self._found(ahead) for each in found)
                best_so_far.offer_keys(self.record, self.problem.alphabet, best)

        with checkpoints.during(save) as pause:
            while True:
                (halt,) = threads.apply(advance, [self._allowance()])
                self._steps, self._most_edges = ahead.steps, ahead.most_edges
                if halt not in (halts.paused, halts.allowance_spent):
                    self._can_go_on = False
                    break
                if halt == halts.allowance_spent and self._allowance() < self._steps * 1.1:
                    break
                pause()
        save()
        return halt == halts.finished and self._keeps_bounds(ahead)

    def _keeps_bounds(self, ahead: _kernel.LookAhead) -> bool:
        """Whether all the patterns that it has so far do."""
        bounds, alphabet = self.settings.kind.bounds, self.problem.alphabet
        return not bounds or all(
            all(bounds.for_kernel().kept_by(_kernel.patterns_of_keys(alphabet, sorted(of_a_size))))
            for found in self._found(ahead)
            for _, of_a_size in groupby(found, lambda each: len(each[0]))
        )

    @staticmethod
    def _found(ahead: _kernel.LookAhead) -> Iterator[list[tuple[bytes, int]]]:
        """Keys and supports, a few at a time."""
        stride = STEPS_AT_ONCE // (ahead.most_edges + 1) + 1
        for first in count(0, stride):
            if not (found := ahead.found(first, stride)):
                return
            yield found
