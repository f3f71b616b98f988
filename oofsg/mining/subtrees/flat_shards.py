"""Holds all graphs of a run in the compact layout that the depth-first search of subtrees reads.

Each worker has one copy, and divides its memory between those graphs and its tasks' working space.
"""

import contextlib
import os
import tempfile
import threading
import weakref
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import IO

from xxhash import xxh3_64_intdigest

from oofsg import _kernel
from oofsg.engine.tiling import Tiling
from oofsg.execution.budget import MB
from oofsg.execution.worker import Worker
from oofsg.mining.subtrees import samples
from oofsg.shards.parts import ShardRef

BYTES_PER_ROW = 8  # of flat graphs, for each row of their shard

# Each task reads all graphs, so its space grows with them if memory allows, and its time with that.
_LEAST_SPACE, USUAL_SPACE, _MOST_SPACE = 8 * MB, 96 * MB, 384 * MB
_SPACE_PER_ROW = 20
_BESIDE_A_TASK = 14 * MB  # a shard that is read back, and the patterns on their way to the store
_SPARE = 10 * MB


@dataclass(frozen=True)
class Room:
    """How subtrees spend the memory that the joins leave while they rest."""

    space: int  # for each task
    graphs: int  # for the graphs that stay in memory

    @classmethod
    def of(cls, worker: Worker, rows: int) -> "Room":
        """For graphs of so many rows."""
        free = worker.free_memory() + worker.held_bytes
        usable = free - _SPARE - worker.threads * _BESIDE_A_TASK
        wanted = min(max(_SPACE_PER_ROW * rows, USUAL_SPACE), _MOST_SPACE)
        space = min(max(usable * 2 // 3 // worker.threads, _LEAST_SPACE), wanted)
        return cls(space, max(0, usable - space * worker.threads))

    def sample_share(self, rows: int, threshold: int) -> float:
        """The sample stays in memory, before any whole shard. 0 means that there is none."""
        return samples.share_for(
            threshold, rows, self.space, self.graphs / max(1, BYTES_PER_ROW * rows)
        )


@dataclass
class _Flat:
    """One shard, which the first thread to come to it lays out."""

    shard: ShardRef
    most_vertices: int | None = None
    graphs: _kernel.FlatGraphs | None = None  # if they stay in memory
    sample: _kernel.FlatGraphs | None = None
    place: tuple[int, int, int] | None = None  # or else in the file: offset, size and checksum
    lock: threading.Lock = field(default_factory=threading.Lock)


class FlatShards:
    """The shards that do not fit in memory go to a file with no name, within the disk budget.

    Those that do not fit there either are laid out anew for each task.
    """

    def __init__(
        self, worker: Worker, tiling: Tiling, shards: Sequence[ShardRef], threshold: int
    ) -> None:
        self._worker = weakref.proxy(worker)  # The worker holds this object.
        self._tiling = tiling
        rows = sum(shard.rows for shard in shards)
        self.room = Room.of(worker, rows)
        self.sample_share = self.room.sample_share(rows, threshold)
        self._for_whole_shards = self.room.graphs - int(self.sample_share * BYTES_PER_ROW * rows)
        self._flats = [_Flat(shard) for shard in shards]
        self._resident = self._written = self._spaces_made = 0
        self._spaces: list[_kernel.SubtreeSpace] = []
        self._file: IO[bytes] | None = None
        self._lock = threading.Lock()

    @property
    def size(self) -> int:
        """The bytes of memory that it holds."""
        return self._resident + self._spaces_made * self.room.space

    def most_vertices(self) -> int:
        """Lays out every shard, sharing the work with other threads. It may raise Overflow."""
        for waits in False, True:
            for flat in self._flats:
                if flat.most_vertices is None and flat.lock.acquire(waits):
                    try:
                        if flat.most_vertices is None:
                            self._keep(flat, self._lay_out(flat.shard))
                    finally:
                        flat.lock.release()
        return max(flat.most_vertices or 0 for flat in self._flats)

    def show_sample_to(self, explorer: _kernel.Explorer) -> None:
        for flat in self._flats:
            assert flat.sample is not None
            explorer.add_graphs(flat.sample)

    def show_to(self, explorer: _kernel.Explorer) -> None:
        for flat in self._flats:
            if flat.graphs is not None:
                explorer.add_graphs(flat.graphs)
            else:
                explorer.copy_graphs(self._read(flat) or self._lay_out(flat.shard))

    @contextlib.contextmanager
    def space(self) -> Iterator[_kernel.SubtreeSpace]:
        with self._lock:
            self._spaces_made += not self._spaces
            space = self._spaces.pop() if self._spaces else _kernel.SubtreeSpace(self.room.space)
        try:
            yield space
        finally:
            self._spaces.append(space)

    def _lay_out(self, shard: ShardRef) -> _kernel.FlatGraphs:
        if self._worker.stop.raised:
            raise _kernel.Halted
        tiles = self._worker.give_up_tiles(self._tiling, shard)
        return _kernel.FlatGraphs.of_tiles(self._tiling.alphabet, tiles)

    def _keep(self, flat: _Flat, graphs: _kernel.FlatGraphs) -> None:
        if self.sample_share:
            flat.sample = graphs.sample(self._tiling.alphabet, self.sample_share)
        with self._lock:
            self._resident += flat.sample.size if flat.sample else 0
            if graphs.size <= self._for_whole_shards:
                self._for_whole_shards -= graphs.size
                self._resident += graphs.size
                flat.graphs = graphs
            else:
                with contextlib.suppress(OSError):  # A full disk costs time and nothing else.
                    flat.place = self._write(graphs.save())
        flat.most_vertices = graphs.most_vertices

    def _write(self, data: bytes) -> tuple[int, int, int] | None:
        instances = self._worker.instances
        if not instances.reserve(len(data), len(data)):
            return None
        weakref.finalize(self, instances.give_back, len(data))
        if self._file is None:
            self._file = tempfile.TemporaryFile(dir=instances.folder)  # noqa: SIM115
            weakref.finalize(self, self._file.close)
        if os.pwrite(self._file.fileno(), data, self._written) < len(data):
            return None
        self._written += len(data)
        return self._written - len(data), len(data), xxh3_64_intdigest(data)

    def _read(self, flat: _Flat) -> _kernel.FlatGraphs | None:
        if flat.place is None or self._file is None:
            return None
        offset, size, checksum = flat.place
        with contextlib.suppress(OSError):
            data = os.pread(self._file.fileno(), size, offset)
            if xxh3_64_intdigest(data) == checksum:
                return _kernel.FlatGraphs(self._tiling.alphabet, data)
        return None
