"""Keeps the frequent, canonical candidates as a level's patterns, which is its last step."""

from contextlib import closing

from oofsg import _kernel
from oofsg.execution import budget
from oofsg.execution.executor import Executor, Threads
from oofsg.kinds.kind import CountedPlan
from oofsg.mining.candidates import Candidates
from oofsg.mining.checkpoints import Checkpoints
from oofsg.mining.level import OpenLevel
from oofsg.mining.problem import Problem
from oofsg.mining.selection.stages import Selection
from oofsg.spec.soundness import Shortcut
from oofsg_storage.schema import PatternBlock, Span


class Pruner:
    def __init__(
        self,
        problem: Problem,
        selection: Selection,
        threads: Threads,
        executor: Executor,
        checkpoints: Checkpoints,
    ) -> None:
        self._problem = problem
        self._selection = selection
        self._threads = threads
        self._executor = executor
        self._checkpoints = checkpoints
        # Without wildcards, no discovery is a candidate.
        self._has_wildcards = problem.allows(Shortcut.WILDCARDS)

    def prune(self, level: OpenLevel) -> None:
        problem, threshold = self._problem, level.record.threshold
        kind, rules = problem.settings.kind, problem.rules

        def counted(plan: _kernel.Plan, tally: _kernel.Tally) -> CountedPlan:
            return CountedPlan(plan, problem.measure.supports(tally), rules, threshold)

        for span, block in list(level.candidates.items()) if kind.has_second_plans else ():
            if block.tally is not None:
                self._plan_again(level, span, counted(block.plan, block.tally))
        blocks = dict(level.candidates)

        def prune(block: Candidates) -> tuple[_kernel.Pruned, bytes] | None:
            if block.tally is None:
                return None
            pruned = kind.pruned(problem.alphabet, counted(block.plan, block.tally))
            return pruned, pruned.children.save()

        with closing(self._threads.apply(prune, blocks.values())) as results:
            for (span, block), result in zip(blocks.items(), results, strict=True):
                if result is None:
                    level.record.todo = _quarters(span, block.patterns) + level.record.todo
                else:
                    self._keep(level, span, *result)
                del level.candidates[span]
                level.record.candidates.pop(span, None)
        self._release_instances(level, list(blocks))

    def _plan_again(self, level: OpenLevel, span: Span, counted: CountedPlan) -> None:
        """Second plans wait in the store like the blocks that an earlier process has saved."""
        record, block, kind = level.record, level.candidates[span], self._problem.settings.kind
        at, first, _ = span
        while plan := kind.second_plan(counted, first, budget.MOST_NODES):
            if level.candidates.pop(span, None):
                record.candidates.pop(span, None)
                record.counted += self._problem.measure.discovered_candidates(counted.tally)
                record.joined += counted.tally.instances
            weight = block.weight * (plan.covered - first) // block.patterns
            # It has no patterns of its own, because the progress has counted those already.
            again = Candidates(plan, _kernel.Tally(len(plan)), 0, weight)
            record.candidates[at, first, plan.covered] = again.saved(None, self._checkpoints)
            first = plan.covered

    def _keep(self, level: OpenLevel, span: Span, pruned: _kernel.Pruned, saved: bytes) -> None:
        record, block, children = level.record, level.candidates[span], pruned.children
        assert block.tally is not None
        discovered = self._problem.measure.discovered_candidates(block.tally)
        record.counted += block.plan.candidates + discovered * self._has_wildcards
        record.joined += block.tally.instances
        record.stored += block.stored
        record.forced += pruned.forced
        if best := pruned.best_extensions:
            self._selection.screen_parents(level.parents[span[0]][1], best)
        if children:
            weight = children.weight(0, len(children))
            record.blocks[span] = PatternBlock(saved, len(children), weight)
            self._checkpoints.note_unsaved(len(saved))
            self._selection.screen(level.edges, record.blocks[span], children)

    def _release_instances(self, level: OpenLevel, done: list[Span]) -> None:
        """Those of spans that have no children, and of parents that have no spans left."""
        childless = [span for span in done if span not in level.record.blocks]
        spent = {span[0] for span in done} - {span[0] for span in level.spans_left}
        self._executor.release(level.edges, childless)
        self._executor.release(level.edges - 1, [level.parents[at][0] for at in spent])


def _quarters(span: Span, patterns: int) -> list[Span]:
    """What replaces a span whose wildcards found more than its block has room for."""
    at, first, last = span[0], span[1], span[1] + patterns
    size = -(-patterns // 4)
    return [(at, start, min(start + size, last)) for start in range(first, last, size)]
