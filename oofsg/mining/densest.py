"""Bounds the size of dense patterns by the graphs, so that --min-density needs no size limit.

A sparse pattern could always become dense by gaining a large clique. The graphs tell whether they
have room for one: in molecules, no subgraph of more than five vertices has a density of 0.6.
"""

from contextlib import closing
from dataclasses import dataclass

from oofsg.execution.executor import Executor
from oofsg.execution.worker import Worker
from oofsg.kinds.bounds import Bounds
from oofsg.shards.collection import Collection
from oofsg.shards.parts import ShardRef


@dataclass(frozen=True)
class DensestTask:
    """Bound the vertices of the dense subgraphs of one shard."""

    part: ShardRef
    bounds: Bounds

    def run(self, worker: Worker) -> int:
        return self.bounds.for_kernel().most_dense_vertices(worker.load(self.part), worker.stop)


def most_dense_vertices(collection: Collection, bounds: Bounds, executor: Executor) -> int | None:
    """None if a graph is so large that it is only read a piece at a time."""
    if any(piece.by_vertex for piece in collection.pieces):
        return None
    with closing(executor.map(DensestTask(shard, bounds) for shard in collection.shards)) as each:
        return max(each, default=None)
