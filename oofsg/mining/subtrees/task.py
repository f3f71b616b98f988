"""Defines the task that finds the descendants of some patterns, its roots, depth-first.

A task reads all graphs of the run, so its supports are final and need no sum over shards. It
declines if a graph has more than 1,024 vertices or a label more than 1,000 types of edge, because
an instance has a bit for each vertex and a pattern has a counter for each type.
"""

from dataclasses import dataclass
from typing import NamedTuple

from oofsg import _kernel
from oofsg.engine import pattern_blocks, tuning
from oofsg.execution.worker import Worker
from oofsg.mining.problem import Problem
from oofsg.mining.subtrees import samples
from oofsg.mining.subtrees.flat_shards import USUAL_SPACE, FlatShards
from oofsg.shards.parts import ShardRef

MOST_INSTANCES = 2**19  # of a root that is searched below its children; its space may allow fewer
# A task goes no deeper once it has found a pattern for so many bytes of its space, or the least.
SPACE_PER_PATTERN, LEAST_PATTERNS = 400, 50_000
# With more instances than the first, and the second for each graph, a pattern goes to the joins,
# which can search such graphs in place of listing their instances.
CROWD = 8192, 128
# A guess cannot pause while it is counted. So it is to have no more rows in all graphs than these,
# which take about ten seconds.
MOST_ROWS_GUESSED = 6 * 10**8


class Roots(NamedTuple):
    """Adjacent patterns of a saved block."""

    block: bytes
    first: int
    last: int


class Brood(NamedTuple):
    """All children of some adjacent patterns: see `kernel/subtrees/findings.h`."""

    owner: int
    first: int
    last: int
    depth: int
    candidates: int
    instances: int
    size: int
    weight: int
    patterns: bytes


class Found(NamedTuple):
    broods: list[Brood]
    fullness: float  # the share of its space that the task needed; it made do with less if above 1
    rows: int  # all that it made, on the way to the roots too


@dataclass(frozen=True)
class SubtreeTask:
    number: int  # A cluster keeps the tasks of one number on one worker.
    problem: Problem
    roots: tuple[Roots, ...]
    threshold: int
    depth: int
    may_guess: bool  # if the worker has a sample

    @property
    def part(self) -> ShardRef:
        collection = self.problem.collection
        return ShardRef(len(collection.shards) + self.number, collection.pieces, collection.graphs)

    def run(self, worker: Worker) -> Found | None:
        """None if the graphs do not suit subtrees, as one is too large or a label too versatile."""
        tiling, shards = self.problem.tiling, self.problem.collection.shards
        flat = worker.instead_of_tiles(
            tiling, lambda: FlatShards(worker, tiling, shards, self.threshold)
        )
        try:
            most_vertices = flat.most_vertices()
            share = flat.sample_share if self.may_guess else 0
            with flat.space() as space:
                explorer = _kernel.Explorer(
                    tiling.alphabet,
                    self.problem.rules,
                    self._limits(flat.room.space, share or 1),
                    space,
                    most_vertices,
                    worker.stop,
                )
                for block, first, last in self.roots:
                    explorer.add_roots(pattern_blocks.parse(block, tiling.alphabet), first, last)
                if share:
                    flat.show_sample_to(explorer)
                    explorer.guess(
                        *samples.supports(self.threshold, share), int(share * MOST_ROWS_GUESSED)
                    )
                flat.show_to(explorer)
                broods = [Brood(*fields) for fields in explorer.finish()]
                return Found(broods, explorer.fullness, explorer.rows)
        except _kernel.Overflow:
            return None

    def _limits(self, space: int, first_share: float) -> _kernel.SubtreeLimits:
        return _kernel.SubtreeLimits(
            self.threshold,
            self.depth,
            max(LEAST_PATTERNS, space // SPACE_PER_PATTERN),
            tuning.SLICE_SECONDS * max(1, space / USUAL_SPACE),
            MOST_INSTANCES,
            *CROWD,
            first_share,
        )
