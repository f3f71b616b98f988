"""Shares out threads, memory and disk. No choice made here changes a result."""

import gc
import os
from dataclasses import dataclass

from oofsg import _kernel, _machine
from oofsg._errors import UsageError
from oofsg._units import parse_size, show_size

MB = 10**6

# The size of one block of candidates. Stored blocks must load under any later budget, so these
# do not grow with it.
MOST_NODES = 40_000
MOST_DISCOVERIES = 60_000

HEAVY = 1024  # with this many instances, counting a candidate costs more than testing it

ROW_BYTES = 8 * MB  # for the instances that one thread holds
READING = 48 * MB  # the least that the readers work in

_AMPLE = 1000 * MB
_PROCESS = 40 * MB  # of what a program held before it opened the store, at most this counts
_SPARE = 10 * MB  # the object cache, a block on its way into the store, and the allocator's slack
_THREAD = ROW_BYTES + 14 * MB  # with its neighbour tables and discoveries
_BATCH = 12 * MB  # a plan, its tally, and the patterns before and after
_PER_SHARD_ROW = 52  # while a shard is read and tiled
_PER_CENSUS_BYTE = 6  # the alphabet, and each thread's counters by label


@dataclass(frozen=True)
class Shares:
    """How a search spends its memory."""

    threads: int
    batches: int  # blocks of candidates in hand at once
    cache: int  # bytes of tiles kept from one pass to the next


class Budget:
    """The limits that the user set, or those of the machine."""

    def __init__(
        self, threads: int | None, memory: int | str | None, disk: int | str | None
    ) -> None:
        if threads is not None and (not isinstance(threads, int) or threads < 1):
            raise UsageError(f"--threads must be a whole number of at least 1, not {threads!r}.")
        self.threads = threads or _machine.cores()
        self.given_disk = None if disk is None else parse_size(disk)
        held = _machine.resident()
        self._uncounted = max(0, held - _PROCESS)
        if memory is None:
            self.memory = max(_machine.free_memory() // 2, 160 * MB)
        else:
            self.memory = parse_size(memory)
        if self.memory < _AMPLE:
            _kernel.release_memory_promptly()
        self.require(_PROCESS + self._searching(300_000, 0, 1))

    def disk(self, folder: str) -> int:
        """Bytes that instance blocks in `folder` may take."""
        if self.given_disk is not None:
            return self.given_disk
        space = os.statvfs(folder)
        return space.f_bavail * space.f_frsize // 2

    def free(self) -> int:
        """Bytes that the process may still take."""
        _kernel.release_memory()
        return self.memory - (_machine.resident() - self._uncounted)

    def tidy(self) -> None:
        """Cycles of garbage hold large blocks, and the collector goes by count, not by size."""
        if _machine.resident() - self._uncounted > self.memory // 2:
            gc.collect()
            _kernel.release_memory()

    def require(self, total: int, purpose: str = "to work in") -> None:
        if total > self.memory:
            least = -(-total // (4 * MB)) * 4
            raise UsageError(
                f"{show_size(self.memory)} of memory is too little {purpose}. "
                f"The least that would do is --memory {least}MB."
            )

    def reserve(self, needed: int, purpose: str) -> int:
        """Make sure that `needed` more bytes fit, and return how many would."""
        free = self.free()
        if needed > free:
            # What the process holds varies a little, and the advice must hold next time too.
            self.require(self.memory - free + needed + 4 * MB, purpose)
        return free

    def for_reading(self) -> int:
        return self.reserve(READING + _SPARE, "to read graphs in") - _SPARE

    def for_search(self, shard_rows: int, census_bytes: int) -> Shares:
        """Use fewer threads than asked before refusing."""

        def cost(threads: int) -> int:
            return self._searching(shard_rows, census_bytes, threads)

        free = self.reserve(cost(1), "for the largest graph, the frequent labels and the readers")
        threads = max(count for count in range(1, self.threads + 1) if cost(count) <= free)
        spare = free - cost(threads)
        batches = min(threads + spare // (2 * _BATCH), 16 * threads)
        return Shares(threads, batches, (spare - (batches - threads) * _BATCH) // 2)

    @staticmethod
    def _searching(shard_rows: int, census_bytes: int, threads: int) -> int:
        thread = _THREAD + _BATCH + _PER_SHARD_ROW * shard_rows + census_bytes // 8
        return _SPARE + _PER_CENSUS_BYTE * census_bytes + threads * thread
