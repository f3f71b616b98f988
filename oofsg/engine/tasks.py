"""A run's work on one part of its graphs. Tasks touch no database, so they can run anywhere."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Protocol, TypeVar

from oofsg import _kernel
from oofsg.engine import methods
from oofsg.engine.graph_filter import GraphFilter
from oofsg.engine.instance_cache import InstanceCache
from oofsg.engine.kinds import EVERY
from oofsg.engine.parts import Part, ShardRef
from oofsg.engine.tiling import Tiling
from oofsg.engine.worker import Worker
from oofsg_storage.errors import StoreError
from oofsg_storage.files import BlockWriter
from oofsg_storage.schema import Span

Result_co = TypeVar("Result_co", covariant=True)

_GOLDEN_RATIO = 0.618  # its multiples spread evenly between 0 and 1

Count = Callable[..., _kernel.Slice]
"""Takes what `_kernel.count` takes after the tiles."""


class Task(Protocol[Result_co]):
    @property
    def part(self) -> Part: ...

    def run(self, worker: Worker) -> Result_co: ...


@dataclass(frozen=True)
class CensusTask:
    """Count one share, by hash, of a part's labels and single edges."""

    part: Part
    graph_filter: GraphFilter
    share: int
    shares: int

    def run(self, worker: Worker) -> tuple[bytes, int]:
        """The rows, and how many edges repeat another. Those of a large graph its import told."""
        first, settings = self.part.pieces[0], self.graph_filter.settings
        kind, direction = settings.kind, settings.direction
        by_graph, share = isinstance(self.part, ShardRef), (self.share, self.shares)
        loaded = (
            worker.load(self.part) if isinstance(self.part, ShardRef) else worker.here(first).load()
        )
        if not isinstance(loaded, _kernel.Shard):
            return loaded.census(direction, *share), 0
        shards = kind.in_census(kind.prepared(loaded, worker.stop), direction)
        if by_graph:
            mask = self.graph_filter.mask(loaded, worker.stop)
            rows = b"".join(_kernel.census(each, mask, direction, *share) for each in shards)
        else:
            rows = b"".join(_kernel.VertexBlock(each).census(direction, *share) for each in shards)
        if self.share or first.by_vertex:
            return rows, 0
        return rows, _kernel.count_repeats(loaded, direction, first.mirrored)


@dataclass(frozen=True)
class SampleTask:
    """Draw a share of a shard's graphs, evenly spaced."""

    part: Part
    tiling: Tiling
    share: float

    def places(self, part: Part) -> list[int]:
        phase = part.number * _GOLDEN_RATIO % 1  # so that small shards are drawn from too
        steps = range(math.ceil(part.size * self.share - phase))
        return [min(int((step + phase) / self.share), part.size - 1) for step in steps]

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
class SingleEdgesTask:
    """Count the disjoint occurrences of some types of edge, in a part with all vertices."""

    part: Part
    tiling: Tiling
    types: tuple[int, ...]
    threshold: int

    def run(self, worker: Worker) -> list[int]:
        counter = worker.disjoint(self.tiling, self.part.pieces)
        return counter.count_single_edges(self.types, self.threshold, worker.stop)


@dataclass(frozen=True)
class PlanToCount:
    """One plan, and what to do about instances while it is counted."""

    plan: _kernel.Plan
    most_discoveries: int
    level: int
    span: Span
    threshold: int = 0
    source: Span | None = None  # whose stored instances, a level before, spare a replay
    last_use: bool = False  # of those
    bytes_each: float | None = None  # to store, for each graph or vertex; None for nothing
    types: bytes = EVERY  # a mask of the types of edge that a frequent candidate can have
    remainder: bytes | None = None  # of an earlier task on this part, to go on from


@dataclass(frozen=True)
class Counted:
    tally: _kernel.Tally | None  # None if the plan discovered too much, and must be split
    stored: int = 0  # bytes of instances
    remainder: bytes | None = None  # the searches that are left, if they paused
    searches_left: int = 0
    steps: int = 0  # that the searches took

    @classmethod
    def of(cls, done: _kernel.Slice, stored: int = 0) -> "Counted":
        remainder = done.remainder if done.searches_left else None
        return cls(done.tally, stored, remainder, done.searches_left, done.steps)


@dataclass(frozen=True)
class CountTask:
    """Join, search and count in one part."""

    part: Part
    tiling: Tiling
    plans: tuple[PlanToCount, ...]

    def run(self, worker: Worker) -> list[Counted]:
        part = self.part
        if self.tiling.settings.support_measure.is_disjoint:
            return [self._count_disjoint(worker, wanted) for wanted in self.plans]
        if isinstance(part, ShardRef):
            count = partial(_kernel.count, worker.tiles(self.tiling, part))
        else:
            network = worker.network(self.tiling, part.pieces, self.plans[0].types)
            count = partial(network.count, (part.first, part.last), self.plans[0].threshold)
        return [self._count(worker, count, wanted) for wanted in self.plans]

    def _count_disjoint(self, worker: Worker, wanted: PlanToCount) -> Counted:
        """It stores nothing: finding the parent's images again costs less than one packing."""
        counter, seconds = worker.disjoint(self.tiling, self.part.pieces), methods.SLICE_SECONDS
        done = counter.count(wanted.plan, wanted.threshold, wanted.remainder, seconds, worker.stop)
        return Counted.of(done)

    def _count(self, worker: Worker, count: Count, wanted: PlanToCount) -> Counted:
        limits = self.tiling.limits(worker.stop, wanted.most_discoveries)
        seconds = methods.SLICE_SECONDS / len(self.plans)
        count = partial(count, wanted.plan, limits, seconds, wanted.remainder)
        source = (wanted.level - 1, wanted.source, self.part.number) if wanted.source else None
        stored, counted = worker.instances.find(source) if source else None, None
        try:
            if stored or wanted.bytes_each is not None:
                # A damaged block or a full disk costs a replay and nothing else.
                with contextlib.suppress(StoreError, OSError, _kernel.BadData):
                    from_stored = partial(count, stored.frames() if stored else None)
                    counted = self._count_and_store(worker.instances, wanted, from_stored)
            counted = counted or Counted.of(count())
        except _kernel.Overflow:
            counted = Counted(None)
        if source and wanted.last_use and counted.remainder is None:
            worker.instances.drop(source)
        return counted

    def _count_and_store(
        self, instances: InstanceCache, wanted: PlanToCount, count: Count
    ) -> Counted:
        room, key = 0, (wanted.level, wanted.span, self.part.number)
        if wanted.bytes_each is not None:
            expected = int(wanted.bytes_each * self.part.size) + 1
            room = instances.reserve(expected, most=8 * expected + 2**20)
        if not room:
            return Counted.of(count())
        file, begun = None, instances.find(key) if wanted.remainder else None
        held = begun.size if begun else 0
        try:
            with BlockWriter(instances.folder) as writer:
                for frame in begun.frames() if begun else ():
                    writer.write_frame(frame)
                done = count(writer.write_frame, max(0, room - held))
                file = writer.finish(sync=False) if done.stored else None
            return Counted.of(done, file.size - held if file else 0)
        finally:
            instances.put(key, file, room)
