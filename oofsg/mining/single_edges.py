"""Counts the exact supports of single edges, where the census gives only an upper bound.

That is so for disjoint occurrences, which the census bounds by counting images.
"""

from collections.abc import Sequence
from contextlib import closing
from itertools import chain, cycle
from operator import add

from oofsg.engine.tiling import Tiling
from oofsg.execution.executor import Executor
from oofsg.execution.tasks import SingleEdgesTask
from oofsg.progress.events import Progress
from oofsg.shards.parts import Part
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.schema import RunRecord


def settle(
    record: RunRecord,
    bounded: Tiling,
    parts: Sequence[Part],
    executor: Executor,
    progress: Progress,
) -> None:
    """Replace the run's census with one of true supports. `bounded` has the census as taken."""
    measure = bounded.settings.support_measure
    groups = measure.types_to_settle(bounded.alphabet, 4 * executor.width)
    tasks = (
        SingleEdgesTask(part, bounded, types, record.threshold)
        for part in parts
        for types in groups
    )
    sums = [[0] * len(types) for types in groups]
    progress.start(measure.settling, sum(map(len, groups)))
    with closing(executor.map(tasks)) as results:
        for own, counted in zip(cycle(sums), results):
            own[:] = map(add, own, counted)
            progress.advance(len(counted) / len(parts))
    counts = list(chain.from_iterable(sums))
    rows = measure.settled_census(bounded.census, bounded.alphabet, counts, record.threshold)
    record.census.clear()
    record.census[0] = InlineBlock(rows)
