"""Builds, for each pattern, the list of the graphs that hold it.

The matcher reports shard by shard and the output goes pattern by pattern, so the parts of the lists
wait in a temporary file. A list is a string of bytes. The caller chooses the bytes that stand for
each graph, such as its quoted name, so that a writer can copy a list straight to its output.
"""

import bisect
import marshal
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from oofsg import _kernel
from oofsg.base.machine import spool
from oofsg.matching.matcher import Hits, Matcher
from oofsg.shards.parts import ShardRef

Naming = Callable[[ShardRef], _kernel.Cells]
"""What stands for each graph of a shard."""

Lists = _kernel.Cells | Iterator[bytes]
"""The lists of some consecutive patterns, or one long list in pieces."""

BYTES_AT_ONCE = 2**20  # more would leave the processor's cache
END_OF_NAME = b"\xff"  # which UTF-8 never has

_PLAIN = 2  # the last version of marshal that does not look for shared objects, which is slow


def ended(names: Iterable[str]) -> list[bytes]:
    return [name.encode() + END_OF_NAME for name in names]


def by_name(shard: ShardRef) -> _kernel.Cells:
    return _kernel.Cells(ended(shard.load().names()))


def names_in(piece: bytes) -> list[str]:
    return piece.decode(errors="surrogateescape").split("\udcff")[:-1]


def by_number(first: int, shard: ShardRef) -> _kernel.Cells:
    numbers = np.arange(first, first + shard.graphs, dtype=np.int64)
    starts = np.arange(0, numbers.nbytes + 1, numbers.itemsize, dtype=np.uint32)
    return _kernel.Cells.of_letters(numbers.tobytes(), starts)


def numbers_in(piece: bytes) -> list[int]:
    return memoryview(piece).cast("q").tolist()


class _Spooled:
    """A piece of bytes for each shard and pattern, in a temporary file."""

    def __init__(self, shards: int, patterns: int) -> None:
        self._file = spool()
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self._places = np.zeros((shards, patterns), np.int64)
        self.sizes = np.zeros((shards, patterns), np.uint32)
        self.breaks = {patterns}  # elsewhere a shard's piece follows that of the pattern before

    def add(self, shard: int, first: int, pieces: _kernel.Cells) -> None:
        starts, letters = np.frombuffer(pieces.starts(), np.uint32), pieces.letters()
        among = slice(first, first + len(pieces))
        with self._lock:
            self._places[shard, among] = starts[:-1] + np.int64(self._file.tell())
            self.sizes[shard, among] = np.diff(starts)
            self.breaks |= {among.start, among.stop}
            self._file.write(letters)

    def of_pattern(self, index: int) -> Iterator[bytes]:
        """One pattern's pieces from all shards, without the empty ones."""
        pieces = zip(self._places[:, index].tolist(), self.sizes[:, index].tolist(), strict=True)
        return (self._read(place, size) for place, size in pieces if size)

    def of_patterns(self, first: int, last: int) -> list[_kernel.Cells]:
        """A column for each shard that has any. No break may lie between the patterns."""
        starts = np.zeros((len(self.sizes), 1 + last - first), np.uint32)
        np.cumsum(self.sizes[:, first:last], axis=1, out=starts[:, 1:])
        pieces = zip(self._places[:, first].tolist(), starts[:, -1].tolist(), starts, strict=True)
        return [
            _kernel.Cells.of_letters(self._read(place, size), own)
            for place, size, own in pieces
            if size
        ]

    def _read(self, place: int, size: int) -> bytes:
        with self._lock:
            self._file.seek(place)
            return self._file.read(size)


class GraphLists:
    """The graphs that hold each of some patterns, in the order of the input."""

    def __init__(
        self,
        matcher: Matcher,
        patterns: _kernel.Patterns,
        naming: Naming = by_name,
        *,
        separator: bytes = b"",
        counted: bool = False,
    ) -> None:
        rows = {shard.number: at for at, shard in enumerate(matcher.collection.shards)}
        self._graphs = _Spooled(len(rows), len(patterns))
        self._counts = _Spooled(len(rows), len(patterns) * counted)
        self._separator = separator

        def keep(shard: ShardRef, parts: Iterator[Hits]) -> None:
            names = None
            for hits in parts:
                names, done = names or naming(shard), 0
                while done < len(hits.sizes):
                    some = names.listed(hits.graphs, hits.starts[done:], separator, BYTES_AT_ONCE)
                    self._graphs.add(rows[shard.number], hits.first + done, some)
                    done += len(some)
                if counted:
                    self._counts.add(rows[shard.number], hits.first, _marshalled_counts(hits))

        matcher.scan(patterns, range(len(patterns)), b"", keep, counted=counted)
        self._breaks = sorted(self._graphs.breaks)
        sizes = self._graphs.sizes.sum(axis=0, dtype=np.int64)
        self._starts = np.concatenate([[0], sizes.cumsum()])
        self.found = int(np.count_nonzero(sizes))  # patterns that occur at all

    def pieces(self, index: int) -> Iterator[bytes]:
        """One for each shard in which the pattern occurs."""
        for at, piece in enumerate(self._graphs.of_pattern(index)):
            yield self._separator + piece if at else piece

    def counts(self, index: int) -> Iterator[list[int]]:
        """For each of those pieces, the occurrences in its graphs."""
        return map(marshal.loads, self._counts.of_pattern(index))

    def lists_from(self, first: int, most: int) -> tuple[int, Lists]:
        """The next lists, and how many they are: at least one, and at most `most`."""
        fit = int(self._starts.searchsorted(self._starts[first] + BYTES_AT_ONCE, "right")) - 1
        last = min(fit, first + most, self._breaks[bisect.bisect(self._breaks, first)])
        if last <= first:
            return 1, self.pieces(first)
        columns = self._graphs.of_patterns(first, last)
        return last - first, _kernel.Cells.joined(columns, last - first, self._separator)


def _marshalled_counts(hits: Hits) -> _kernel.Cells:
    pieces = [b""] * len(hits.sizes)
    for pattern, part in hits.runs():
        pieces[pattern - hits.first] = marshal.dumps(hits.counts[part].tolist(), _PLAIN)
    return _kernel.Cells(pieces)
