"""The tasks of a run, such as taking the census or counting candidates in one part of its graphs.

A task touches no database and can be pickled, so it runs alike on a thread or on a cluster.
"""

import math
from typing import Protocol, TypeVar

from oofsg import _kernel
from oofsg.base.masks import EVERY
from oofsg.base.quick_dataclass import dataclass
from oofsg.engine.graph_filter import GraphFilter
from oofsg.engine.tiling import Tiling
from oofsg.execution.worker import Worker
from oofsg.execution.workplace import TaskWorkplace
from oofsg.measures.counting import Counted, PlanToCount
from oofsg.shards.parts import Part, ShardRef

Result_co = TypeVar("Result_co", covariant=True)

LEAST_CENSUS_LETTERS = 4 * 10**6  # in the keys of one task; any thread's share has room for these
_CENSUS_COPIES = 4  # of its keys, while a task makes its rows and hands them on
_UNKNOWN_EXCESS = 4.0  # of a census that was given up as soon as it was too large
_GOLDEN_RATIO = 0.618  # its multiples spread evenly between 0 and 1


class Task(Protocol[Result_co]):
    @property
    def part(self) -> Part: ...

    def run(self, worker: Worker) -> Result_co: ...


class ShareTooLarge(Exception):
    """The keys of a census would not fit in a thread. The argument says by what factor."""


@dataclass(frozen=True)
class CensusTask:
    """Count one share, by hash, of a part's labels and single edges."""

    part: Part
    graph_filter: GraphFilter
    share: int
    shares: int
    frequent: bytes | None = None  # In a later pass, these are the rows that the first one kept.
    most_letters: int = 2**26  # in its keys, for the sake of the process that sums them

    def run(self, worker: Worker) -> tuple[bytes, int]:
        """The rows, and how many edges repeat another. Those of a large graph its import told."""
        first, settings = self.part.pieces[0], self.graph_filter.settings
        kind, direction, share = settings.kind, settings.direction, (self.share, self.shares)
        by_graph = isinstance(self.part, ShardRef)
        loaded = (
            worker.load(self.part) if isinstance(self.part, ShardRef) else worker.here(first).load()
        )
        spare = worker.cache_bytes // (2 * _CENSUS_COPIES * worker.threads)
        room = LEAST_CENSUS_LETTERS + min(spare, self.most_letters)
        matched = kind.matched(loaded)  # type: ignore[type-var]
        if (letters := _kernel.census_letters(matched, room * self.shares)) > room * self.shares:
            raise ShareTooLarge(letters / (room * self.shares))
        if isinstance(matched, _kernel.VertexBlock):
            return matched.census(direction, *share), 0
        assert isinstance(loaded, _kernel.Shard)
        del matched  # It may be a copy.
        mask = self.graph_filter.mask(loaded, worker.stop) if by_graph else EVERY
        if self.frequent is not None:
            try:
                return kind.later_census(loaded, mask, self.frequent, share, room, worker.stop), 0
            except _kernel.Overflow:
                raise ShareTooLarge(_UNKNOWN_EXCESS) from None
        shards = kind.in_census(kind.matched(kind.prepared(loaded, worker.stop)), direction)
        census = settings.support_measure.census
        rows = b"".join(census(each, mask, direction, share) for each in shards)
        if self.share or first.by_vertex:
            return rows, 0
        return rows, _kernel.count_repeats(loaded, direction, first.mirrored)


@dataclass(frozen=True)
class SampleTask:
    """Draw a share of a shard's graphs, evenly spread."""

    part: Part
    tiling: Tiling
    share: float

    def places(self, part: Part) -> list[int]:
        phase = part.number * _GOLDEN_RATIO % 1  # so that small shards are drawn from too
        steps = range(math.ceil(part.size * self.share - phase))
        # Each lies elsewhere in its stretch, or an input in which two sorts alternate shows one.
        spots = (step + (phase + step * _GOLDEN_RATIO) % 1 for step in steps)
        return sorted({min(int(spot / self.share), part.size - 1) for spot in spots})

    def run(self, worker: Worker) -> list[bytes]:
        """A shard of those that take part in the run, unless none was drawn."""
        assert isinstance(self.part, ShardRef)
        if not (places := self.places(self.part)):
            return []
        shard, mask, sample = worker.load(self.part), bytearray(self.part.size), _kernel.Sample()
        counting = self.tiling.mask(shard, worker.stop)
        for graph in places:
            mask[graph] = counting[graph] if counting else 1
        sample.add(shard, bytes(mask))
        return [sample.finish()]


@dataclass(frozen=True)
class RefineTask:
    """Find which types of edge meet at a vertex in one shard."""

    part: ShardRef
    tiling: Tiling

    def run(self, worker: Worker) -> bytes:
        refiner = _kernel.LabelRefiner(self.tiling.alphabet)
        refiner.add_tiles(worker.tiles(self.tiling, self.part))
        return refiner.save()


@dataclass(frozen=True)
class EdgeSetsTask:
    """List the types of edge at each vertex of one shard, unless a graph has one twice."""

    part: ShardRef
    tiling: Tiling

    def run(self, worker: Worker) -> bytes:
        """The tiles are not kept, because the worker's cache may belong to a network."""
        tiling, shard = self.tiling.without_blanket(), worker.load(self.part)
        mask = tiling.mask(shard, worker.stop)
        return _kernel.list_edge_sets(tiling.tiles(shard, mask, stop=worker.stop))


@dataclass(frozen=True)
class SingleEdgesTask:
    """Count the supports of some types of edge, where the census has only bounded them."""

    part: Part
    tiling: Tiling
    types: tuple[int, ...]
    threshold: int

    def run(self, worker: Worker) -> list[int]:
        workplace = TaskWorkplace(worker, self.tiling, self.part)
        measure = self.tiling.settings.support_measure
        return measure.count_single_edges(workplace, self.part, self.types, self.threshold)


@dataclass(frozen=True)
class CountTask:
    """Join, search and count in one part."""

    part: Part
    tiling: Tiling
    plans: tuple[PlanToCount, ...]

    def run(self, worker: Worker) -> list[Counted]:
        workplace = TaskWorkplace(worker, self.tiling, self.part)
        return self.tiling.settings.support_measure.count(workplace, self.part, self.plans)
