"""Draws the sample of graphs from which `forecast.py` guesses the candidates of later levels."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial

from oofsg import _kernel
from oofsg.base.masks import EVERY
from oofsg.engine.tiling import Tiling
from oofsg.execution import batches
from oofsg.execution.executor import Executor, Threads
from oofsg.execution.tasks import SampleTask
from oofsg.shards.parts import ShardRef

# Inputs are often sorted, so no shard is passed over until there are this many. Then even a run of
# graphs that makes half a percent of all is met in ten.
_ENOUGH_SHARDS = 2000


def draw(
    shards: Sequence[ShardRef], share: float, tiling: Tiling, threads: Threads, executor: Executor
) -> tuple[list[_kernel.Tiles], int]:
    """Evenly spaced graphs, as tiles for each thread, and how many they are."""
    step = max(1, len(shards) // _ENOUGH_SHARDS)
    shards, share = shards[::step], min(1, share * step)
    task, size = SampleTask(shards[0], tiling, share), partial(executor.batch_size, 0)
    tasks = (batches.SampleBatch(task, some) for some in batches.cut(shards, size))
    with closing(executor.map(tasks)) as results:
        drawn = [shard for some in results for shard in some]

    def tiles_of(some: list[bytes]) -> _kernel.Tiles:
        return tiling.tiles(_kernel.Shard(batches.as_one_shard(some)), EVERY)

    parts = [drawn[first :: threads.width] for first in range(threads.width)]
    return list(threads.apply(tiles_of, parts)), sum(len(task.places(each)) for each in shards)
