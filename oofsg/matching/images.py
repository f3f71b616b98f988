"""Lists a pattern's images and embeddings in graphs of any size.

An image is a graph vertex that a position of the pattern maps to in some embedding. The search runs
in the network, which keeps the frequent edges of all graphs in files, so no graph has to fit in
memory.
"""

import sys
from array import array
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from oofsg import _kernel
from oofsg.base.errors import UsageError
from oofsg.base.machine import spool
from oofsg.engine.tiling import Tiling
from oofsg.execution.budget import Budget
from oofsg.matching.vertex_names import VertexNames
from oofsg.measures.images import MinimumImage
from oofsg.measures.network import Network
from oofsg.shards.collection import Collection

_MEASURE = MinimumImage()
_AT_ONCE = 2**15  # vertices that are Python objects

Image = tuple[int, str, str]
"""A position of a pattern, a graph, and the id of a vertex there."""

Embedding = tuple[str, tuple[str, ...]]
"""The graph, and the id of its vertex at each of the pattern's positions."""


class ImageFinder:
    """Finds images in the network, of which it caches only as much as the budget has room for."""

    def __init__(self, budget: Budget, tiling: Tiling, collection: Collection) -> None:
        kind = tiling.settings.kind
        if not kind.has_images:
            raise UsageError(
                f"Images are not listed for {kind.title} patterns. Ask for the embeddings instead."
            )
        own = tiling.settings.support_measure  # One that counts in the network knows what it holds.
        (own if isinstance(own, MinimumImage) else _MEASURE).check_graphs(kind, collection)
        self._budget = budget
        self._tiling = tiling
        self._collection = collection
        self._ranges = [(part.first, part.last) for part in _MEASURE.parts(collection)]
        self._names = VertexNames(collection)
        self._stop = _kernel.StopFlag()

    @cached_property
    def _network(self) -> Network:
        budget = self._budget.spreading(self._tiling.spread_in(self._collection.pieces))
        shares = _MEASURE.shares(budget, self._collection, 0)
        # Half of it, since the names of vertices need room too.
        return self._tiling.network(self._collection.pieces, "", (shares.cache // 2, 1), self._stop)

    def images(self, patterns: _kernel.Patterns, index: int) -> Iterator[Image]:
        """By position, and then in the order of the input."""
        for position, vertices in self._numbers(patterns, index):
            yield from ((position, *named) for named in self._names.of(vertices))

    def embeddings(
        self,
        patterns: _kernel.Patterns,
        index: int,
        most: int | None = None,
        *,
        apart: bool = False,
    ) -> Iterator[Embedding]:
        """In the order of position 0's vertex. With `apart`, only one for each such vertex."""
        size = len(patterns.describe(index)[0])
        left = sys.maxsize if most is None else most
        pages = self._pages(patterns, index, min(left, _AT_ONCE // size + 1), apart)
        named = (self._names.of(page) for page in pages)
        found = (page[at : at + size] for page in named for at in range(0, len(page), size))
        for one in islice(found, left):
            yield one[0][0], tuple(vertex for _, vertex in one)

    def _numbers(self, patterns: _kernel.Patterns, index: int) -> Iterator[tuple[int, list[int]]]:
        labels, edges = patterns.describe(index)
        if not edges:
            yield from ((0, some) for some in self._labelled(labels[0]))
            return
        places: list[tuple[int, int, int]] = []  # a position, and the offset and size of its bytes
        with spool() as file:
            for vertices in self._ranges:
                found = self._network.kernel.images(patterns, index, vertices, self._stop)
                places += [(at, file.tell(), file.write(data)) for at, data in enumerate(found)]
            for position, offset, size in sorted(places):
                file.seek(offset)
                numbers = array("I", file.read(size))
                for first in range(0, len(numbers), _AT_ONCE):
                    yield position, numbers[first : first + _AT_ONCE].tolist()

    def _labelled(self, label: str) -> Iterator[list[int]]:
        for piece, start in zip(
            self._collection.pieces, self._collection.vertex_starts, strict=False
        ):
            found = self._tiling.kind.lone_vertices(piece.vertex_block(), label)
            for first in range(0, len(found), _AT_ONCE):
                yield [start + vertex for vertex in found[first : first + _AT_ONCE]]

    def _pages(
        self, patterns: _kernel.Patterns, index: int, page: int, apart: bool
    ) -> Iterator[list[int]]:
        """The vertices of up to `page` embeddings at a time, one after another."""
        labels, edges = patterns.describe(index)
        if not edges:
            yield from self._labelled(labels[0])
            return
        first, skip, size = 0, 0, len(labels)
        last, each = self._collection.vertex_starts[-1], 1 if apart else sys.maxsize
        while first < last:
            wanted = page + skip // 4  # those skipped are found again, so pages grow with them
            wanted = min(wanted, 64 * page)
            data = self._network.kernel.embeddings(
                patterns, index, (first, last), skip, wanted, each, self._stop
            )
            found = array("I", data)
            for at in range(0, len(found), page * size):
                yield found[at : at + page * size].tolist()
            if len(found) < wanted * size:
                return
            anchor = found[-size]
            skip = found[::size].count(anchor) + skip * (anchor == first)
            first, skip = (anchor + 1, 0) if apart else (anchor, skip)
