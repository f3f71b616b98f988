"""Finds the closed patterns at the size limits, after a pruning search has ignored those limits.

Below the limits, a pattern is closed exactly if it is closed in a run with no limits. A pattern at
a limit is a part of some closed pattern at or beyond it, so `kernel/pattern/closed/descent.h` finds
it by taking those apart. Bounds on degrees, diameter or density are met in the same way, by
`kernel/pattern/closed/bounded_parts.h`. The parts wait in the store until `selection/boundary.py`
puts them in their levels.
"""

from functools import partial

from oofsg import _kernel
from oofsg.base.masks import EVERY, both
from oofsg.base.quick_dataclass import dataclass
from oofsg.engine import pattern_blocks
from oofsg.execution.budget import Budget
from oofsg.execution.executor import Threads
from oofsg.mining import landing
from oofsg.mining.checkpoints import Checkpoints
from oofsg.mining.problem import Problem
from oofsg.mining.race import Race
from oofsg.mining.selection.steps import Steps
from oofsg.progress.events import Progress
from oofsg.spec.soundness import Shortcut

MEMORY_SHARE = 0.6  # The layers may take this much of the free memory.
_WORK_PER_STEP = 0.25  # This is in the race's units, for each step of a part's canonical code.


@dataclass
class Descent:
    problem: Problem
    race: Race
    budget: Budget
    threads: Threads
    checkpoints: Checkpoints
    progress: Progress

    def reach_limits(self, screen: landing.Screen) -> None:
        """Raises TurnIsOver if that is beyond the allowance, or cannot be done."""
        if not self.race.is_on or not self.problem.allows(Shortcut.PAST_LIMITS):
            return
        may_descend = self.problem.allows(Shortcut.DESCENT)
        if (
            self.problem.settings.kind.bounds or not may_descend
        ) and not self._has_passed_a_limit():
            return
        if not may_descend:
            self.race.give_up()
        waiting = landing.Landing(self.problem.alphabet, self.checkpoints, screen)
        self.progress.start("parts of closed patterns")
        with self.checkpoints.during() as pause:
            try:
                found = self._descend()
            except _kernel.Overflow:
                self.race.give_up()
            most_edges = min(self.problem.settings.size_limits[0], self._depth())
            stride = landing.STEPS_AT_ONCE // most_edges + 1

            def keep(first: int) -> None:
                waiting.add(found.keys(first, first + stride))

            steps = Steps(self.checkpoints.record, self.progress, pause)
            steps.take("descent", (partial(keep, first) for first in range(0, len(found), stride)))

    def _depth(self) -> int:
        return int(self.checkpoints.record.levels.maxKey())

    def _descend(self) -> _kernel.Descent | _kernel.BoundedParts:
        """Its layers are not saved, so one that runs out of its allowance begins again later."""
        problem, room = self.problem, int(MEMORY_SHARE * max(0, self.budget.free()))
        limits, stop = problem.settings.size_limits, self.threads.worker.stop
        where, bounds = (
            (problem.alphabet, problem.settings.form, limits),
            problem.settings.kind.bounds,
        )
        descent = (
            _kernel.BoundedParts(*where, bounds.for_kernel()) if bounds else _kernel.Descent(*where)
        )
        smallest = 1 if bounds else min(limits[0], limits[1] - 1)
        for level in self.checkpoints.record.levels.values(smallest):
            for block in level.blocks.values():
                patterns = pattern_blocks.load(block, problem.alphabet)
                descent.add(patterns, pattern_blocks.maybe_closed(block), room)
        done = before = 0.0
        while descent.layers_left:
            work = _WORK_PER_STEP * descent.next_steps
            # While layers grow, those below are likely to cost at least as much each.
            expected = done + work * (descent.layers_left if work > 1.1 * before > 0 else 1)
            if not self.race.can_afford(expected):
                self.race.book(done)
                self.race.ask_for(expected)
            list(self.threads.apply(lambda most: descent.descend(most, stop), [room]))
            done, before = done + work, work
        return descent

    def _has_passed_a_limit(self) -> bool:
        """Whether a pattern of the kind has, and not only one on the way to it."""
        settings, kind = self.problem.settings, self.problem.settings.kind
        for level in self.checkpoints.record.levels.values(1):
            for block in level.blocks.values():
                patterns = pattern_blocks.load(block, self.problem.alphabet)
                past = pattern_blocks.past_limits(level.edges, patterns, settings.size_limits)
                if kind.bounds:
                    within = kind.bounds.for_kernel().kept_by(patterns)
                    past = bytes(
                        is_past or not kept for is_past, kept in zip(past, within, strict=True)
                    )
                    past = both(past, pattern_blocks.maybe_closed(block))
                if any(both(past, kind.demand.met_by(patterns) if kind.demand else EVERY)):
                    return True
        return False
