"""Finds closed patterns without the level loop, where no label occurs twice in a graph.

Labels are first split as far as their edges tell vertices apart. If they are then unique, a pattern
is just a set of edge types, and `kernel/pattern/closed/closures.h` goes from one closed pattern to
the next in a single step. That search runs on one thread, and needs the frequent edges of all
graphs in memory. Where labels repeat or memory is short, the level loop finds the same patterns.
"""

import time
from contextlib import closing
from functools import partial
from itertools import count

from oofsg import _kernel
from oofsg.base.errors import TooManyPatterns
from oofsg.base.quick_dataclass import dataclass
from oofsg.engine import pattern_blocks
from oofsg.execution.budget import Budget
from oofsg.execution.executor import Executor, Threads
from oofsg.execution.tasks import EdgeSetsTask
from oofsg.mining.checkpoints import Checkpoints, Pause
from oofsg.mining.landing import Landing
from oofsg.mining.problem import Problem
from oofsg.mining.race import Race
from oofsg.mining.selection.stages import Selection
from oofsg.mining.selection.steps import Step, Steps
from oofsg.mining.selection.supergraphs import SupergraphSearch
from oofsg.progress.events import Progress
from oofsg.spec.soundness import Shortcut

MEMORY_SHARE = 0.3  # The edges may take this much of the free memory, and so may the bit sets.
WORK_AT_ONCE = 6_000_000  # This is in the kernel's units, and gives at most 320 kB of keys.
_WORK_IN_A_MICROSECOND = 300

# Under --top the level loop raises its threshold as it goes, and this search cannot.
_MOST_FOR_TOP, _MOST_FOR_EACH_OF_TOP = 30_000, 20


@dataclass
class Closures:
    problem: Problem
    selection: Selection
    race: Race
    budget: Budget
    threads: Threads
    executor: Executor
    checkpoints: Checkpoints
    progress: Progress

    def find(self) -> bool:
        """Whether the levels now hold the closed patterns. If not, they are as they were."""
        record = self.checkpoints.record
        has_grown = record.closures is None and record.levels.maxKey() > 1
        if has_grown or not self.problem.allows(Shortcut.CLOSURES):
            return False
        landing = Landing(self.problem.alphabet, self.checkpoints, self.selection.screen)
        with self.checkpoints.during() as pause:
            try:
                is_complete = (record.closures or {}).get("done") or self._search(landing, pause)
            except (_kernel.Overflow, TooManyPatterns):
                is_complete = False  # The level loop can stop with whole levels to show.
            if not is_complete:
                record.closures = record.pieces = None
                return False
            steps = Steps(record, self.progress, pause)
            steps.take("closures", map(self._telling, count(1), landing.replacements()))
        return True

    def _telling(self, edges: int, replace: Step) -> Step:
        def step() -> None:
            replace()
            self.progress.level_done(pattern_blocks.summary(self.checkpoints.record.levels[edges]))

        return step

    def _search(self, landing: Landing, pause: Pause) -> bool:
        record, settings = self.checkpoints.record, self.problem.settings
        room = int(MEMORY_SHARE * max(0, self.budget.free()))
        if (edges := self._edge_sets(room)) is None:
            return False
        state = record.closures or {"place": [], "found": 0}
        limits, stop = settings.size_limits, self.threads.worker.stop
        search = _kernel.ClosureSearch(
            edges, settings.form, record.threshold, limits, room, state["place"]
        )
        self.progress.start("closures")
        while not search.is_done:
            tried, wasted, started = search.tried, search.work_past_limits, time.monotonic()
            (found,) = self.threads.apply(lambda work: search.more(work, stop), [WORK_AT_ONCE])
            wanted = self._wanted(found)
            landing.add(wanted)
            state = {"place": search.place, "found": state["found"] + len(wanted)}
            record.closures = state
            record.levels[1].counted += search.tried - tried
            record.levels[1].seconds += time.monotonic() - started
            self.progress.advance(len(found))
            self.checkpoints.clock.check_patterns(partial(int, state["found"]))
            if self._are_too_many_for_top(state["found"]):
                return False
            # Within the limits, the plain search would visit each of these patterns too.
            self.race.book((search.work_past_limits - wasted) / _WORK_IN_A_MICROSECOND)
            self.race.ask_for(0)
            pause()
        self._judge_lone_vertices()
        record.closures = state | {"done": True}
        return True

    def _edge_sets(self, room: int) -> _kernel.EdgeSets | None:
        """None unless labels are unique and the edges fit. The first shard mostly tells."""
        collection, tiling = self.problem.collection, self.problem.tiling
        if any(piece.by_vertex for piece in collection.pieces):
            return None
        edges = _kernel.EdgeSets(tiling.alphabet)
        for shards in collection.shards[:1], collection.shards[1:]:
            tasks = (EdgeSetsTask(shard, tiling) for shard in shards)
            with closing(self.executor.map(tasks)) as results:
                for listed in results:
                    if not listed or edges.size + 2 * len(listed) > room:
                        return None
                    edges.add(listed)
        return edges if edges.finish() else None

    def _wanted(self, found: list[tuple[bytes, int, int, bool]]) -> list[tuple[bytes, int]]:
        """A pattern that a supergraph replaces is kept only if it may be cut down later."""
        share, whole = self.problem.settings.tolerance().as_integer_ratio()
        keeps_all = self.problem.allows(Shortcut.PIECES) or self.problem.settings.kind.bounds
        return [
            (key, support)
            for key, support, best, reaches_a_limit in found
            if keeps_all or reaches_a_limit or not best or best * whole < share * support
        ]

    def _are_too_many_for_top(self, found: int) -> bool:
        top = self.problem.settings.top or 0
        is_many = found > max(_MOST_FOR_TOP, _MOST_FOR_EACH_OF_TOP * top)
        return is_many and self.problem.allows(Shortcut.HIGHER_THRESHOLD)

    def _judge_lone_vertices(self) -> None:
        """The single edges that are not closed are about to go, and they decide these."""
        levels = self.checkpoints.record.levels.values(0, 1)
        for look in SupergraphSearch(self.problem, self.threads, levels).by_taking_apart():
            for block, best in look():
                self.selection.screen_parents(block, best)
