"""Gives a measure access to a worker's tiles, network and stored instances during one task.

Measures lie in a lower layer than workers, so they know only the protocol `Workplace`.
"""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial

from oofsg import _kernel
from oofsg.base.masks import EVERY
from oofsg.base.quick_dataclass import dataclass
from oofsg.engine import tuning
from oofsg.engine.tiling import Tiling
from oofsg.execution.worker import Worker
from oofsg.measures.counting import Counted, Kept, KernelCount, PlanToCount
from oofsg.measures.network import Network
from oofsg.shards.parts import Part, Piece, ShardRef
from oofsg_storage.errors import StoreError
from oofsg_storage.files import BlockWriter


@dataclass(frozen=True)
class TaskWorkplace:
    """`measures.counting.Workplace` says what each public member does."""

    worker: Worker
    tiling: Tiling
    part: Part

    @property
    def stop(self) -> _kernel.StopFlag:
        return self.worker.stop

    @property
    def seconds(self) -> float:
        return tuning.SLICE_SECONDS

    def tiles(self, shard: ShardRef) -> _kernel.Tiles:
        return self.worker.tiles(self.tiling, shard)

    def limits(self) -> _kernel.WalkLimits:
        return self.tiling.limits(self.stop)

    def network(self, pieces: Sequence[Piece], types: bytes = EVERY) -> Network:
        return self.worker.network(self.tiling, pieces, types)

    def beside_network(
        self, pieces: Sequence[Piece], make: Callable[[Network, int, int], Kept]
    ) -> Kept:
        return self.worker.beside_network(self.tiling, pieces, make)

    def count_each(self, count: KernelCount, plans: Sequence[PlanToCount]) -> list[Counted]:
        return [self._count(count, wanted, self.seconds / len(plans)) for wanted in plans]

    def _count(self, count: KernelCount, wanted: PlanToCount, seconds: float) -> Counted:
        instances = self.worker.instances
        limits = self.tiling.limits(self.stop, wanted.most_discoveries)
        count = partial(count, wanted.plan, limits, seconds, wanted.remainder)
        source = (wanted.level - 1, wanted.source, self.part.number) if wanted.source else None
        stored, counted = instances.find(source) if source else None, None
        try:
            if stored or wanted.bytes_each is not None:
                # A damaged block or a full disk costs a replay and nothing else.
                with contextlib.suppress(StoreError, OSError, _kernel.BadData):
                    from_stored = partial(count, stored.frames() if stored else None)
                    counted = self._count_and_store(from_stored, wanted)
            counted = counted or Counted.of(count())
        except _kernel.Overflow:
            counted = Counted(None)
        if source and wanted.last_use and counted.remainder is None:
            instances.drop(source)
        return counted

    def _count_and_store(self, count: KernelCount, wanted: PlanToCount) -> Counted:
        instances = self.worker.instances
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
