"""`Budget` holds the limits on threads, memory and disk, and divides them among the work.

It refuses a memory limit that is too small, and names one that would do. No choice made here
changes a result, so a run may be resumed under another budget.
"""

import copy
import gc

from oofsg import _kernel
from oofsg.base import machine
from oofsg.base.errors import TooLittleMemoryError, UsageError
from oofsg.base.quick_dataclass import dataclass
from oofsg.base.units import parse_size, plain_whole, show_size
from oofsg.engine.tuning import ROW_BYTES

MB = 10**6

# The size of one block of candidates, which then fits in `_CANDIDATE_BLOCK`. Stored blocks must
# load under any later budget, so these do not grow with it.
MOST_NODES = 40_000
MOST_DISCOVERIES = 60_000

HEAVY = 1024  # with this many instances, counting a candidate costs more than testing it

READING = 48 * MB  # the least that the readers work in: a few batches, and their text

_AMPLE = 1000 * MB  # from here on, the pages that the allocator keeps back do not matter
_PROCESS = 40 * MB  # of what a program held before it opened the store, at most this counts
_SPARE = 10 * MB  # the object cache, a block on its way into the store, and the allocator's slack
_LEFT_BY_READERS = 8 * MB  # the allocator keeps it from their threads, and hands it to the next
_THREAD = ROW_BYTES + 14 * MB  # with its neighbour tables and discoveries
_CANDIDATE_BLOCK = 12 * MB  # a plan, its tally, and the patterns before and after
_SEARCHING = 24 * MB  # in a network: four small blocks of candidates, and what a solver copies
_LEAST_CACHE = 4 * MB  # of a network, for each thread
_PER_SHARD_ROW = 52  # while a shard is read and tiled
_PER_CENSUS_BYTE = 7  # its rows, the alphabet, and each thread's counters by label


def as_rows(size: int) -> int:
    """The rows of a shard that take as much of a thread's memory as `size` bytes."""
    return size // _PER_SHARD_ROW


@dataclass(frozen=True)
class Shares:
    """How a run spends its memory."""

    threads: int
    candidate_blocks: int  # in hand at once
    cache: int  # bytes of tiles kept from one pass to the next


class Budget:
    """The limits that the user set, or those of the machine."""

    def __init__(
        self,
        threads: int | None = None,
        memory: int | str | None = None,
        disk: int | str | None = None,
    ) -> None:
        threads = plain_whole(threads)
        if threads is not None and (not isinstance(threads, int) or threads < 1):
            raise UsageError(f"--threads must be a whole number of at least 1, not {threads!r}.")
        self.threads = threads or machine.cores()
        self.given_disk = None if disk is None else parse_size(disk)
        self._uncounted = max(0, machine.resident() - _PROCESS)
        self.per_shard_row = _PER_SHARD_ROW
        self.set_aside = 0, ""  # bytes that count as taken, and what for
        if memory is None:
            self.memory = max(machine.free_memory() // 2, 160 * MB)
        else:
            self.memory = parse_size(memory)
        if self.memory < _AMPLE:
            _kernel.release_memory_promptly()
        self.require(_PROCESS + self._working(300_000, 0, 1))

    def renewed(self) -> "Budget":
        """The same limits, with what the program has come to hold meanwhile left out of them."""
        return Budget(self.threads, self.memory, self.given_disk)

    def less(self, size: int, purpose: str) -> "Budget":
        """The same limits, with `size` bytes counted as taken for a purpose that refusals name."""
        smaller = copy.copy(self)
        smaller.set_aside = self.set_aside[0] + size, purpose
        return smaller

    def spreading(self, spread: float) -> "Budget":
        """The same limits, for graphs that take so many times the usual memory to lay out."""
        other = copy.copy(self)
        other.per_shard_row = int(_PER_SHARD_ROW * spread)
        return other

    def with_store_in_memory(self, size: int) -> "Budget":
        """The store's bytes count as taken, and it gets no instance blocks unless --disk asks."""
        purpose = "with a temporary store in memory (--store or TMPDIR can put it on a disk)"
        smaller = self.less(size, purpose)
        smaller.given_disk = self.given_disk or 0
        return smaller

    def disk(self, folder: str) -> int:
        """Bytes that instance blocks in `folder` may take."""
        free = machine.free_disk(folder)
        # Even a larger --disk must leave the patterns somewhere to go.
        return free // 2 if self.given_disk is None else min(self.given_disk, free * 9 // 10)

    def held(self) -> int:
        """Bytes that count against the budget now."""
        return machine.resident() - self._uncounted + self.set_aside[0]

    def free(self) -> int:
        """Bytes that the process may still take."""
        _kernel.release_memory()
        return self.memory - self.held()

    def tidy(self) -> None:
        """Cycles of garbage hold large blocks, and the collector goes by count, not by size."""
        if machine.resident() - self._uncounted > self.memory // 2:
            gc.collect()
            _kernel.release_memory()

    def require(self, total: int, purpose: str = "to work in") -> None:
        if total > self.memory:
            least = f"{-(-total // (4 * MB)) * 4}MB"
            raise TooLittleMemoryError(
                f"{show_size(self.memory)} of memory is too little {self.set_aside[1] or purpose}. "
                f"The least that would do is --memory {least}.",
                least,
            )

    def reserve(self, needed: int, purpose: str) -> int:
        """Make sure that `needed` more bytes fit, and return how many would."""
        free = self.free()
        if needed > free:
            # What the process holds varies a little, and the advice must hold next time too.
            self.require(self.memory - free + needed + 4 * MB, purpose)
        return free

    def claim(self, needed: int, at_most: int) -> None:
        """For work in the kernel that is about to grow, and that may come to `at_most` bytes."""
        if needed + _SPARE // 2 > (free := self.free()):
            # Caches take up to half of what a larger budget adds.
            self.require(self.memory - free + 2 * at_most + _SPARE, "for so repetitive a tree")

    def for_reading(self) -> int:
        return self.reserve(READING + _SPARE, "to read graphs in") - _SPARE

    def for_shards(self, shard_rows: int, census_bytes: int) -> Shares:
        """Use fewer threads than asked before refusing."""

        def cost(threads: int) -> int:
            return self._working(shard_rows, census_bytes, threads)

        purpose = "for the largest graph, the frequent labels and the readers"
        free = max(cost(1), self.reserve(cost(1) - _LEFT_BY_READERS, purpose))
        threads = min(self.threads, (free - cost(0)) // (cost(1) - cost(0)))
        spare = free - cost(threads)
        candidate_blocks = min(threads + spare // (2 * _CANDIDATE_BLOCK), 16 * threads)
        return Shares(
            threads,
            candidate_blocks,
            (spare - (candidate_blocks - threads) * _CANDIDATE_BLOCK) // 2,
        )

    def for_network(self, piece_rows: int, census_bytes: int, set_bytes: int) -> Shares:
        """A thread holds a piece at first, and sets of vertices later. The rest is the cache."""
        searching = _SEARCHING + set_bytes + _LEAST_CACHE + census_bytes // 8
        thread = max(searching, self.per_shard_row * piece_rows + _CANDIDATE_BLOCK)
        shared = _SPARE + _PER_CENSUS_BYTE * census_bytes
        free = self.reserve(shared + thread, "for the sets of vertices and the frequent labels")
        threads = min(self.threads, (free - shared) // thread)
        cache = free - shared - threads * (searching - _LEAST_CACHE)
        return Shares(threads, 4 * threads, cache)

    def _working(self, shard_rows: int, census_bytes: int, threads: int) -> int:
        thread = _THREAD + _CANDIDATE_BLOCK + self.per_shard_row * shard_rows + census_bytes // 8
        return _SPARE + _PER_CENSUS_BYTE * census_bytes + threads * thread
