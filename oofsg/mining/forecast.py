"""Counts the candidates of several levels in one pass, after guessing them from a sample.

The idea is Toivonen's sampling for itemsets: the sample is mined at a slightly lower support, and
all of its candidates are counted in all graphs. Each level still generates its own candidates and
counts those that the forecast lacks, so a bad sample costs time and never a pattern. The levels
that a forecast covers store no instances, and its time is booked under level 2. Where graphs were
added after an earlier run, that run's candidates take the place of the sample's.
"""

import math
import sys
import time
from contextlib import closing

from oofsg import _kernel
from oofsg.engine import pattern_blocks
from oofsg.execution import budget
from oofsg.execution.executor import Executor, Threads
from oofsg.measures.counting import PlanToCount
from oofsg.mining import sampling, spans
from oofsg.mining.candidates import Candidates
from oofsg.mining.checkpoints import Checkpoints
from oofsg.mining.level import OpenLevel
from oofsg.mining.passes import count_in_shards
from oofsg.mining.problem import Problem
from oofsg.mining.reuse import EarlierRun
from oofsg.progress.events import Progress
from oofsg.spec.soundness import Shortcut
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.schema import CandidateBlock

# A pattern at the threshold must occur this often in the sample, or the guess would be too wide.
LEAST_IN_SAMPLE = 70
LARGEST_SHARE = 0.08  # of the graphs; mining more of them twice costs what the guess saves
_CHEAP_SHARE = 0.02  # a sample this small costs nothing to speak of, so none is smaller
_SAMPLE_ROWS = 700_000  # its tiles stay in memory, and this many take about 17 MB

# How far the sample's threshold lies below the expected count, in standard deviations. A wrong
# guess costs a pass, which is far dearer when the tiles do not stay in memory.
DEVIATIONS = {True: 2.2, False: 3.3}
# The guess ends where its doubtful patterns outnumber the others so many times, as it could then
# cost more than it saves. On molecules they are two to four times as many.
_DOUBTED_FOR_EACH_SURE = 6
_TILE_BYTES_PER_ROW = 24  # as molecules take

_MOST_NODES = 200_000  # each shard returns a tally of 24 bytes a node
_MOST_INSTANCES_IN_A_SHARD = 40_000_000  # so that one task stays well within a checkpoint

# A node that is kept for a later run takes 41 bytes, so these hold the counts to under 1 MB, or
# about twice the size of the graphs.
_ALWAYS_KEPT = 20_000
_ROWS_PER_NODE_KEPT = 8


class Forecast:
    """Counts over all shards: for the candidates that were guessed, and those counted since."""

    def __init__(self, alphabet: _kernel.Alphabet, room: int) -> None:
        """`room` is how many nodes it may come to hold by learning."""
        self._tree = _kernel.Forecast(alphabet)
        self.room = room
        self.depth = 0  # of the guess

    def foresee(self, block: Candidates) -> None:
        """All of it, whatever the room: a resumed level must be left the same rest to count."""
        if block.tally:
            self._tree.learn(block.plan, block.tally, sys.maxsize, sys.maxsize)
            self.depth = block.plan.depth

    def learn(self, block: Candidates) -> None:
        if block.tally:
            discoveries = budget.MOST_DISCOVERIES // 2  # new graphs need room for theirs
            self._tree.learn(block.plan, block.tally, self.room, discoveries)

    def answer(self, plan: _kernel.Plan) -> tuple[_kernel.Tally, _kernel.Plan]:
        """The counts that it knows, and a plan for the rest."""
        known = _kernel.Tally(0)
        return known, self._tree.answer(plan, known)

    def as_block(self, shards: int) -> Candidates | None:
        """All that it knows, which was counted in so many shards."""
        tally = _kernel.Tally(0)
        plan = self._tree.plan(tally)
        return Candidates(plan, tally, len(plan), shards=shards) if len(plan) else None


class Forecaster:
    def __init__(
        self,
        problem: Problem,
        threads: Threads,
        executor: Executor,
        checkpoints: Checkpoints,
        progress: Progress,
    ) -> None:
        self._problem = problem
        self._threads = threads
        self._executor = executor
        self._checkpoints = checkpoints
        self._progress = progress

    def forecast(
        self,
        level: OpenLevel | None,
        most_blocks: int,
        earlier: EarlierRun | None,
        *,
        may_guess: bool,
    ) -> Forecast:
        """Guess and count, or go on with that. It is empty where a guess would not pay.

        `level` is the one to be mined next, under which the time is booked.
        """
        problem, record, started = self._problem, self._checkpoints.record, time.monotonic()
        forecast = Forecast(problem.alphabet, self._room(most_blocks))
        if level is None:
            return forecast
        block = None
        if record.forecast is not None:
            block = Candidates.restored(record.forecast, problem.alphabet)
        elif level.edges == 2 and not (level.record.candidates or level.record.blocks):
            block = self._inherit(earlier, most_blocks)
            block = block or (self._guess(level, most_blocks) if may_guess else None)
        if block is None:
            return forecast
        if not block.is_counted(len(problem.collection.shards)):
            self._count_everywhere(block)
            level.record.joined += block.tally.instances if block.tally else 0
        forecast.foresee(block)
        level.record.seconds += time.monotonic() - started
        return forecast

    def keep(self, forecast: Forecast) -> None:
        """Once all levels are mined: leave their counts to a later run over more graphs."""
        record = self._checkpoints.record
        record.forecast = None
        block = forecast.as_block(len(self._problem.collection.shards))
        if block and block.tally and self._problem.allows(Shortcut.REUSE):
            record.counted = CandidateBlock(InlineBlock(block.plan.save()), block.patterns, 0)
            record.counted.tally = InlineBlock(block.tally.save())
            record.counted.shards = block.shards

    def _room(self, most_blocks: int) -> int:
        if not self._problem.allows(Shortcut.REUSE):
            return 0
        rows = sum(shard.rows for shard in self._problem.collection.shards)
        worth_keeping = max(_ALWAYS_KEPT, rows // _ROWS_PER_NODE_KEPT)
        return min(_MOST_NODES, most_blocks * budget.MOST_NODES, worth_keeping)

    def _inherit(self, earlier: EarlierRun | None, most_blocks: int) -> Candidates | None:
        """An earlier run's candidates in this run's alphabet, still to count in the new shards."""
        theirs = earlier.candidates() if earlier else None
        if theirs is None:
            return None
        translated = Forecast(self._problem.alphabet, self._room(most_blocks))
        translated.learn(theirs)
        return translated.as_block(theirs.shards)

    def _count_everywhere(self, block: Candidates) -> None:
        record, progress = self._checkpoints.record, self._progress

        def save() -> None:
            record.forecast = block.saved(record.forecast, self._checkpoints)

        progress.start(f"levels 2 to {block.plan.depth}", block.patterns)
        progress.advance(block.patterns * block.shards / len(self._problem.collection.shards))
        wanted = PlanToCount(block.plan, block.most_discoveries, level=0, span=(0, 0, 0))
        with self._checkpoints.during(save) as pause:
            count_in_shards([(block, wanted)], self._problem, self._executor, progress, pause)
        save()

    def _guess(self, level: OpenLevel, most_blocks: int) -> Candidates | None:
        problem, shards = self._problem, self._problem.collection.shards
        threshold, rows = level.record.threshold, sum(shard.rows for shard in shards)
        share = min(max(_CHEAP_SHARE, LEAST_IN_SAMPLE / threshold), _SAMPLE_ROWS / rows)
        too_rare = share > LARGEST_SHARE or round(share * threshold) < LEAST_IN_SAMPLE
        most_edges = min(problem.settings.max_edges or _kernel.MAX_EDGES, _kernel.MAX_EDGES)
        too_many_types = len(level.parents) != 1
        if too_rare or too_many_types or most_edges == 2 or not problem.allows(Shortcut.FORECAST):
            return None

        drawn = round(share * problem.collection.graphs)
        if self._doubtful_supports(threshold, drawn, rows)[1] > drawn:
            return None  # A few graphs that the sample lacks could make any pattern rare.

        self._progress.start("sampling")
        sample, graphs = sampling.draw(shards, share, problem.tiling, self._threads, self._executor)
        least, sure = self._doubtful_supports(threshold, graphs, rows)
        most_instances = _MOST_INSTANCES_IN_A_SHARD * graphs / max(each.graphs for each in shards)
        most_nodes = min(_MOST_NODES, most_blocks * budget.MOST_NODES)

        guess, edges, weight = _kernel.Forecast(problem.alphabet), 1, 0
        patterns = pattern_blocks.load(level.parents[0][1], problem.alphabet)
        surely = doubted = 0  # patterns of the guess
        while patterns and edges < most_edges and doubted <= _DOUBTED_FOR_EACH_SURE * surely:
            plan = self._plan_all(patterns, max(0, most_nodes - len(guess)))
            tally = None if plan is None else self._count_in(sample, plan)
            if plan is None or tally is None or tally.instances > most_instances:
                break
            guess.add(plan)
            patterns = _kernel.prune(problem.alphabet, plan, tally, problem.rules, least).children
            weight += patterns.weight(0, len(patterns)) * problem.collection.graphs // graphs
            edges += 1
            surely += (more := sum(support >= sure for support in patterns.supports()))
            doubted += len(patterns) - more
        zeros = _kernel.Tally(0)
        plan = guess.plan(zeros)
        return Candidates(plan, zeros, len(plan), weight) if edges > 2 else None

    def _doubtful_supports(self, threshold: int, drawn: int, rows: int) -> tuple[int, int]:
        """The supports in a sample from which a pattern may be frequent, and nearly surely is."""
        share = threshold / self._problem.collection.graphs
        deviations = DEVIATIONS[rows * _TILE_BYTES_PER_ROW <= self._threads.worker.cache_bytes]
        # The binomial's variance vanishes at 100%, where even the whole sample proves nothing.
        undrawn = 1 - drawn / self._problem.collection.graphs
        spread = math.sqrt(drawn * share * max(0, (1 - share) * undrawn))
        below, above = deviations * spread, deviations * math.hypot(spread, 1)
        return max(1, math.ceil(drawn * share - below)), math.ceil(drawn * share + above)

    def _plan_all(self, patterns: _kernel.Patterns, most_nodes: int) -> _kernel.Plan | None:
        """None if that takes more nodes."""
        problem, known = self._problem, None
        if problem.allows(Shortcut.SUBPATTERN_FILTER):
            known = _kernel.SubpatternFilter(len(patterns))
            known.add(patterns)
        alphabet, rules, size = problem.alphabet, problem.rules, len(patterns)
        step = max(spans.LEAST_PATTERNS, -(-size // self._threads.width))

        def generate(first: int) -> _kernel.Plan | None:
            last = min(first + step, size)
            plan = _kernel.Plan.generate(
                alphabet, patterns, first, last, rules, known, most_nodes, 0
            )
            return plan if plan.covered == last else None

        whole = None
        with closing(self._threads.apply(generate, range(0, size, step))) as plans:
            for plan in plans:
                if plan is None or len(plan) + len(whole or ()) > most_nodes:
                    return None
                if whole is None:
                    whole = plan
                else:
                    whole.append(plan)
        return whole

    def _count_in(self, sample: list[_kernel.Tiles], plan: _kernel.Plan) -> _kernel.Tally | None:
        most = budget.MOST_DISCOVERIES // 8  # all levels of all shards have to fit in one tally
        limits = self._problem.tiling.limits(self._threads.worker.stop, most)
        total = _kernel.Tally(len(plan))

        def count(tiles: _kernel.Tiles) -> _kernel.Tally:
            return _kernel.count(tiles, plan, limits).tally

        try:
            with closing(self._threads.apply(count, sample)) as tallies:
                for tally in tallies:
                    total.add(tally, most)
        except _kernel.Overflow:
            return None
        return total
