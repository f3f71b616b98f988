"""Counts several levels in one pass, guessing their candidates from a sample.

After Toivonen's sampling for itemsets. The guess decides only which counts are made early: each
level still generates its own candidates, and counts those that the forecast lacks.
"""

import math
from collections.abc import Sequence
from contextlib import closing

from oofsg import _kernel
from oofsg.engine import blocks, budget, counting
from oofsg.engine.collection import ShardRef
from oofsg.engine.context import Context
from oofsg.engine.counting import Batch
from oofsg.engine.scope import EVERY, Search, walk_limits
from oofsg.engine.tasks import Job
from oofsg_storage.schema import RunRecord

# A pattern at the threshold must occur this often in the sample, or the guess would be too wide.
LEAST_IN_SAMPLE = 70
LARGEST_SHARE = 0.08  # of the graphs; mining more of them twice costs what the guess saves
_CHEAP_SHARE = 0.02
_SAMPLE_ROWS = 700_000
_GOLDEN_RATIO = 0.618

# How far the sample's threshold lies below the expected count, in standard deviations. A wrong
# guess costs a pass, which is far dearer when the tiles do not stay in memory.
DEVIATIONS = {True: 2.2, False: 3.3}
_TILE_BYTES_PER_ROW = 24

_MOST_NODES = 200_000
_MOST_INSTANCES_IN_A_SHARD = 40_000_000  # so that one task stays well within a checkpoint


class Forecast:
    """Counts over all shards, for the candidates that were guessed."""

    def __init__(
        self, alphabet: _kernel.Alphabet, plan: _kernel.Plan, tally: _kernel.Tally
    ) -> None:
        self._tree = _kernel.Forecast(alphabet)
        self._tree.add(plan)
        self._tally = tally
        self.depth = plan.depth

    def answer(self, plan: _kernel.Plan) -> tuple[_kernel.Tally, _kernel.Plan]:
        """The counts that it knows, and a plan for the rest."""
        known = _kernel.Tally(0)
        return known, self._tree.answer(plan, self._tally, known)


def make(context: Context, search: Search, room: int) -> Forecast | None:
    """Guess and count, or go on with that. None where a forecast would not pay."""
    record = context.record
    if record.forecast is not None:
        batch = Batch.restored(record.forecast, search.alphabet)
    elif _nothing_counted(record) and (guess := _guess(context, search, room)):
        batch = Batch(guess, _kernel.Tally(len(guess)), patterns=len(guess))
    else:
        return None

    def save() -> None:
        record.forecast = batch.saved(record.forecast, context)

    if batch.tally and batch.shards < len(context.collection.shards):
        context.progress.start(f"levels 2 to {batch.plan.depth}", batch.patterns)
        context.progress.advance(batch.patterns * batch.shards / len(context.collection.shards))
        job = Job(batch.plan, batch.most_discoveries, level=0, span=(0, 0, 0))
        with context.checkpoints(save) as pause:
            counting.count(context, search, [(batch, job)], pause)
        record.levels[2].joined += batch.tally.instances if batch.tally else 0
        save()
    return Forecast(search.alphabet, batch.plan, batch.tally) if batch.tally else None


def _nothing_counted(record: RunRecord) -> bool:
    return record.levels.maxKey() == 2 and not (
        record.levels[2].candidates or record.levels[2].blocks
    )


def _guess(context: Context, search: Search, room: int) -> _kernel.Plan | None:
    settings, shards = context.settings, context.collection.shards
    threshold, rows = context.record.threshold, sum(shard.rows for shard in shards)
    single_edges = list(context.record.levels[1].blocks.values())
    share = min(max(_CHEAP_SHARE, LEAST_IN_SAMPLE / threshold), _SAMPLE_ROWS / rows)
    too_rare = share > LARGEST_SHARE or round(share * threshold) < LEAST_IN_SAMPLE
    # These searches would discover too much, or depend on exact supports.
    unfit = settings.linear or context.blanket or settings.closes_in or len(single_edges) != 1
    if too_rare or unfit or settings.max_edges == 2:
        return None

    context.progress.start("sampling")
    sample, graphs = _sample(context, search, share)
    expected = threshold * graphs / context.collection.graphs
    deviations = DEVIATIONS[rows * _TILE_BYTES_PER_ROW <= context.threads.site.cache_bytes]
    least = max(1, math.ceil(expected - deviations * math.sqrt(expected)))
    most_instances = _MOST_INSTANCES_IN_A_SHARD * graphs / max(shard.graphs for shard in shards)
    most_nodes = min(_MOST_NODES, room * budget.MOST_NODES)

    guess, edges = _kernel.Forecast(search.alphabet), 1
    patterns = blocks.load(single_edges[0], search.alphabet)
    while patterns and edges < min(settings.max_edges or _kernel.MAX_EDGES, _kernel.MAX_EDGES):
        plan = _plan_all(context, search, patterns, most_nodes - len(guess))
        tally = _count(context, sample, plan) if plan.covered == len(patterns) else None
        if tally is None or tally.instances > most_instances:
            break
        guess.add(plan)
        patterns = _kernel.prune(search.alphabet, plan, tally, context.rules, least).children
        edges += 1
    return guess.plan() if edges > 2 else None


def _sample(context: Context, search: Search, share: float) -> tuple[list[_kernel.Tiles], int]:
    """Evenly spaced graphs. Inputs are often sorted, so whole shards must not be passed over."""
    shards, threads = context.collection.shards, context.threads

    def draw(part: Sequence[ShardRef]) -> tuple[_kernel.Tiles, int]:
        sample, drawn = _kernel.Sample(), 0
        for source in part:
            phase = source.number * _GOLDEN_RATIO % 1  # so that small shards are drawn from too
            count = math.ceil(source.graphs * share - phase)
            if not count or context.stop.raised:
                continue
            shard, mask = source.load(), bytearray(source.graphs)
            in_scope = search.scope.mask(shard, context.stop)
            for step in range(count):
                graph = min(int((step + phase) / share), source.graphs - 1)
                mask[graph] = in_scope[graph] if in_scope else 1
            sample.add(shard, bytes(mask))
            drawn += count
        shard = _kernel.Shard(sample.finish())
        return _kernel.Tiles(search.alphabet, shard, EVERY), drawn

    parts = [shards[first :: threads.width] for first in range(threads.width)]
    drawn = list(threads.apply(draw, parts))
    return [tiles for tiles, _ in drawn], sum(graphs for _, graphs in drawn)


def _plan_all(
    context: Context, search: Search, patterns: _kernel.Patterns, most_nodes: int
) -> _kernel.Plan:
    sieve = None
    if context.keeps_subpatterns:
        sieve = _kernel.Sieve(len(patterns))
        sieve.add(patterns)
    rules, room = context.rules, max(0, most_nodes)
    return _kernel.Plan.generate(search.alphabet, patterns, 0, len(patterns), rules, sieve, room, 0)


def _count(
    context: Context, sample: list[_kernel.Tiles], plan: _kernel.Plan
) -> _kernel.Tally | None:
    most = budget.MOST_DISCOVERIES // 8  # all levels of all shards have to fit in one tally
    limits, total = walk_limits(context.stop, most), _kernel.Tally(len(plan))

    def count(tiles: _kernel.Tiles) -> _kernel.Tally:
        return _kernel.count(tiles, plan, limits, None, None, 0)[0]

    try:
        with closing(context.threads.apply(count, sample)) as tallies:
            for tally in tallies:
                total.add(tally, most)
    except _kernel.Overflow:
        return None
    return total
