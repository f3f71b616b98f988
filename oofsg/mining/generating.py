"""Generates candidates from the patterns of the level before, which is a level's first step.

A step at an older vertex must have been frequent for the pattern's parent, so only the newest
vertex tries every frequent edge. The candidates of a pattern with many instances must pass the
canonical test and the sub-pattern filter before they are counted. For other patterns counting is
cheaper than testing, so only the candidates that prove frequent are tested.
"""

import math

from oofsg import _kernel
from oofsg.engine import pattern_blocks
from oofsg.execution import budget
from oofsg.execution.executor import Threads
from oofsg.mining.candidates import Candidates
from oofsg.mining.level import OpenLevel
from oofsg.mining.problem import Problem
from oofsg.spec.soundness import Shortcut
from oofsg_storage.schema import Span


class CandidateGenerator:
    """Gives at most `most_blocks` blocks of candidates at a time, which is what memory allows."""

    def __init__(self, problem: Problem, threads: Threads, most_blocks: int) -> None:
        self._problem = problem
        self._threads = threads
        self._most_blocks = most_blocks
        self._heavy = problem.measure.tested_from(budget.HEAVY)
        self._filter: tuple[int, _kernel.SubpatternFilter | None] | None = None  # with its level

    def generate(self, level: OpenLevel) -> None:
        """Blocks that an earlier process saved come first."""
        alphabet = self._problem.alphabet
        saved = list(level.record.candidates.items())[: self._most_blocks]
        restored = {span: Candidates.restored(block, alphabet) for span, block in saved}
        level.candidates = restored or self._new_blocks(level)

    def _new_blocks(self, level: OpenLevel) -> dict[Span, Candidates]:
        alphabet, rules, todo = self._problem.alphabet, self._problem.rules, level.record.todo
        if self._filter is None or self._filter[0] != level.edges:
            self._filter = level.edges, self._subpattern_filter(level)
        known = self._filter[1]
        most_nodes = math.ceil(budget.MOST_NODES * self._problem.measure.nodes_share)

        def generate(item: tuple[Span, bytes]) -> Candidates:
            (_, first, last), patterns = item[0], pattern_blocks.parse(item[1], alphabet)
            plan = _kernel.Plan.generate(
                alphabet, patterns, first, last, rules, known, most_nodes, self._heavy
            )
            weight = patterns.weight(first, plan.covered)
            return Candidates(plan, _kernel.Tally(len(plan)), plan.covered - first, weight)

        spans = todo[: self._most_blocks]
        items = ((span, level.parents[span[0]][1].data.read()) for span in spans)
        blocks = dict(zip(spans, self._threads.apply(generate, items), strict=True))
        left_out = [
            (at, first + blocks[at, first, last].patterns, last) for at, first, last in spans
        ]
        level.record.todo = [span for span in left_out if span[1] < span[2]] + todo[len(spans) :]
        return blocks

    def _subpattern_filter(self, level: OpenLevel) -> _kernel.SubpatternFilter | None:
        """It takes in every pattern of the level before, which pays only where counts are dear."""
        parents = [block for _, block in level.parents]
        size = sum(block.size for block in parents)
        light = 2 * sum(block.weight for block in parents) < self._heavy * size
        if light or not self._problem.allows(Shortcut.SUBPATTERN_FILTER):
            return None
        known = _kernel.SubpatternFilter(size)
        for block in parents:
            known.add(pattern_blocks.load(block, self._problem.alphabet))
        return known
