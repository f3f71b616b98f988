"""Draws the graphs from which a forecast guesses its candidates."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial

from oofsg import _kernel
from oofsg.engine import batches
from oofsg.engine.executor import Executor, Threads
from oofsg.engine.kinds import EVERY
from oofsg.engine.parts import ShardRef
from oofsg.engine.tasks import SampleTask
from oofsg.engine.tiling import Tiling


def draw(
    shards: Sequence[ShardRef], share: float, tiling: Tiling, threads: Threads, executor: Executor
) -> tuple[list[_kernel.Tiles], int]:
    """Evenly spaced graphs, as tiles for each thread, and how many they are.

    Inputs are often sorted, so whole shards must not be passed over.
    """
    task, size = SampleTask(shards[0], tiling, share), partial(executor.batch_size, 0)
    tasks = (batches.SampleBatch(task, some) for some in batches.cut(shards, size))
    with closing(executor.map(tasks)) as results:
        drawn = [shard for some in results for shard in some]

    def tiles_of(some: list[bytes]) -> _kernel.Tiles:
        return tiling.tiles(_kernel.Shard(batches.as_one_shard(some)), EVERY)

    parts = [drawn[first :: threads.width] for first in range(threads.width)]
    return list(threads.apply(tiles_of, parts)), sum(len(task.places(each)) for each in shards)
