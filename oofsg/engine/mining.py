"""The level loop: Algorithm 2 of the OO-FSG paper, with canonical codes for its grouping."""

import time

from oofsg import _kernel
from oofsg._errors import Error
from oofsg.engine import blocks, pruning, spans
from oofsg.engine.census import Census, stored_census
from oofsg.engine.context import Context
from oofsg.engine.level import LevelSearch
from oofsg.engine.scope import Search
from oofsg.engine.selection import Selection
from oofsg.engine.settings import MAX_EDGES
from oofsg_storage.schema import LevelRecord, PatternBlock

_TYPES_IN_A_BLOCK = 30_000


def mine(context: Context) -> None:
    """Bring a run to its end, from wherever it stands."""
    record, settings = context.record, context.settings
    context.shelve_stored_instances()
    while not record.finished:
        found = _search(context)
        if found is None:
            context.progress.say("many patterns are not closed: starting again with pruning")
            record.blanket = True
            record.restart(record.threshold)
        elif found < (settings.top or 0) and record.threshold > settings.min_support:
            record.restart(max(settings.min_support, record.threshold // 2))
        else:
            record.finished = True
        context.executor.release(None)
        context.commit()


def _search(context: Context) -> int | None:
    """Find what is frequent at the run's threshold, and return how many patterns are reported.

    Returns None as soon as it shows that the search would be quicker with blanket pruning.
    """
    levels, started = context.record.levels, time.monotonic()

    # Steps 1 to 3: count the single edges, and keep the frequent ones.
    if not levels:
        _share_out(context, 0)
        Census(context).take()
    census = stored_census(context.record)
    room = _share_out(context, len(census))
    search = Search(context.scope, census, context.blanket)
    selection = Selection(context, search)
    if not levels:
        _keep_single_edges(context, search, selection, time.monotonic() - started)

    # Step 4: join each level with the single edges, count once a graph, and prune.
    level, step = levels[levels.maxKey()], LevelSearch(context, search, selection, room)
    while not level.finished or (level.blocks and level.edges != context.settings.max_edges):
        if level.finished:
            if pruning.has_come_to_pay(context, level, search.alphabet):
                return None
            level = _level_after(level, context, search, selection)
            levels[level.edges] = level
        step.run(level)
        _finish(context, level)

    context.record.forecast = None
    context.executor.release(None)
    return selection.finish()


def _share_out(context: Context, census_bytes: int) -> int:
    shares = context.budget.for_search(context.collection.largest_shard, census_bytes)
    context.threads.width = shares.threads
    context.threads.site.cache_bytes = shares.cache
    return shares.batches


def _keep_single_edges(
    context: Context, search: Search, selection: Selection, seconds: float
) -> None:
    alphabet, settings, record = search.alphabet, context.settings, context.record
    starts = range(0, alphabet.edge_types, _TYPES_IN_A_BLOCK)
    types = {
        0: [(alphabet.edge_types, alphabet.types)],
        1: [(start, min(start + _TYPES_IN_A_BLOCK, alphabet.edge_types)) for start in starts],
    }
    for edges in range(min(settings.min_edges, 1), 1 if settings.max_edges == 0 else 2):
        level = record.levels[edges] = LevelRecord(edges, record.threshold, [])
        for first, last in types[edges]:
            if patterns := _kernel.Patterns.of_types(alphabet, first, last, context.rules):
                block = PatternBlock(
                    patterns.save(), len(patterns), patterns.weight(0, len(patterns))
                )
                level.blocks[0, first, last] = block
                level.counted += block.size
                level.joined += block.weight
                selection.screen(edges, block, patterns)
        level.finished = True
    level.seconds = seconds
    context.commit()
    for level in record.levels.values():
        context.progress.level_done(blocks.summary(level))


def _level_after(
    level: LevelRecord, context: Context, search: Search, selection: Selection
) -> LevelRecord:
    if level.edges >= MAX_EDGES:
        raise Error(
            f"Patterns reach the limit of {MAX_EDGES:,} edges. The levels up to there can be read; "
            f"for a finished run, give --max-edges {MAX_EDGES}."
        )
    shards, width = len(context.collection.shards), context.executor.width
    todo = spans.cut(level, search.alphabet, shards, width)
    return LevelRecord(level.edges + 1, selection.threshold_after(level), todo)


def _finish(context: Context, level: LevelRecord) -> None:
    level.finished = True
    context.executor.release(level.edges - 1)
    context.commit()
    context.progress.level_done(blocks.summary(level))
