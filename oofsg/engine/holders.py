"""Turns hits, which come shard by shard, into one list of graphs for each pattern."""

import threading
import weakref
from array import array
from collections.abc import Iterator

import numpy as np

from oofsg import _kernel
from oofsg.engine.matching import Matcher, spool

_APART = "\0"  # no name holds it


class Holders:
    """The graphs that hold each pattern of a range, kept in a temporary file."""

    def __init__(
        self, matcher: Matcher, patterns: _kernel.Patterns, among: range, mask: bytes, counted: bool
    ) -> None:
        self.among = among
        self._file = spool()
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        owners, ends = array("I"), array("Q", [0])
        for shard, hits in matcher.hits(patterns, among, mask, counted=counted):
            entries = np.array(shard.names(), object)[hits.graphs].tolist()
            if counted:
                entries = [
                    f"{count:x} {name}" for count, name in zip(hits.counts, entries, strict=True)
                ]
            for pattern, part in hits.runs():
                owners.append(pattern)
                ends.append(ends[-1] + self._file.write(_APART.join(entries[part]).encode()))
        self._ends = ends
        self._order = np.argsort(owners, kind="stable")
        self._owners = np.array(owners, np.int64)[self._order]

    def names(self, index: int) -> Iterator[str]:
        first, last = self._owners.searchsorted((index, index + 1))
        for piece in self._order[first:last].tolist():
            with self._lock:
                self._file.seek(self._ends[piece])
                text = self._file.read(self._ends[piece + 1] - self._ends[piece]).decode()
            yield from text.split(_APART)

    def counts(self, index: int) -> Iterator[tuple[str, int]]:
        for entry in self.names(index):
            count, _, name = entry.partition(" ")
            yield name, int(count, 16)
