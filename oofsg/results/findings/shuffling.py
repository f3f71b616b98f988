"""Finds the least p-value of any pattern under each random shuffle of the graphs' classes.

Westfall and Young's correction, which --shuffles asks for, compares a real p-value with these
minima.
"""

import weakref
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from oofsg import _kernel
from oofsg.base.machine import spool
from oofsg.results.classes import fisher, tested_classes
from oofsg.results.findings.holders import Lists
from oofsg.results.findings.outcome import class_numbers
from oofsg.shards.collection import Collection

_GROUP = _kernel.SHUFFLES_IN_A_GROUP


class Shuffles:
    """The shuffles wait in a temporary file, and one group of them is in memory at a time."""

    def __init__(self, collection: Collection, seed: int, least: Sequence[float]) -> None:
        """`least` has each shuffle's least p-value so far."""
        self.least = np.array(least, float)
        self._collection = collection
        self._seed = seed % 2**64
        self._classes = class_numbers(collection)
        self._file = spool()
        weakref.finalize(self, self._file.close)

    def learn(self, lists: Iterable[Lists]) -> None:
        """`lists` is gone through once for each group of shuffles and each class that is tested."""
        sizes, graphs = list(self._collection.classes.values()), self._collection.classified
        for tested, first, bits in self._groups():
            least = self.least[first : first + _GROUP]
            for some in lists:
                arrays = some.starts, some.graphs, self._classes
                for shuffle, hits, support in _kernel.lower_tables(*arrays, tested, bits, least):
                    # This is the very function that the real classes are tested by.
                    p_value = fisher(hits, sizes[tested], support, graphs)
                    least[shuffle] = min(least[shuffle], p_value)

    def _groups(self) -> Iterator[tuple[int, int, bytes]]:
        self._file.seek(0)
        for tested in tested_classes(list(self._collection.classes), None):
            for first in range(0, len(self.least), _GROUP):
                if not (bits := self._file.read(len(self._classes) * _GROUP // 8)):
                    count = min(_GROUP, len(self.least) - first)
                    bits = _kernel.shuffled_classes(self._classes, tested, self._seed, first, count)
                    self._file.write(bits)
                yield tested, first, bits
