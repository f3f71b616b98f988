"""The supports of single edges, for a measure whose census only bounds them."""

from collections.abc import Iterable
from contextlib import closing

from oofsg import _kernel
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
    parts: Iterable[Part],
    executor: Executor,
    progress: Progress,
) -> None:
    """Replace the run's census with one of true supports. `bounded` has the census as taken."""
    types = _kernel.single_edge_types(bounded.alphabet)
    size = len(types) // (4 * executor.width) + 1  # each task passes over the network
    tasks = (
        SingleEdgesTask(part, bounded, tuple(types[first : first + size]), record.threshold)
        for part in parts
        for first in range(0, len(types), size)
    )
    supports: list[int] = []
    progress.start("disjoint edges", len(types))
    with closing(executor.map(tasks)) as results:
        for counted in results:
            supports += counted
            progress.advance(len(counted))
    rows = _kernel.settled_census(bounded.alphabet, supports, record.threshold)
    record.census.clear()
    record.census[0] = InlineBlock(rows)
