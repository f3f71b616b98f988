"""Counts, for each vertex of the graphs, how often it lies at each orbit of each pattern.

An orbit is a set of positions that the pattern's symmetries exchange, and it is named by its least
position. For the induced patterns of an unlabelled graph, a vertex's counts are its graphlet degree
vector. The vertices come in the order of the input.
"""

import threading
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oofsg import _kernel
from oofsg.matching.matcher import Matcher

# A piece of work has at most so many pairs of a vertex and an orbit, unless it is one vertex.
MOST_CELLS = 2**21
_CELLS_IN_A_LARGE_GRAPH = 2**16  # Most of its cells are filled, and it must serve several threads.
_MOST_PIECES_OF_A_GRAPH = 8  # unless memory calls for more, as each piece prepares all of the graph
_DETAIL = _kernel.Detail.embeddings  # Its tiles know the places of their vertices.

Block = tuple[_kernel.Patterns, list[int]]
"""Patterns, and the indexes of those that are wanted."""


@dataclass(frozen=True)
class OrbitCounts:
    """The orbit counts of some vertices of a shard, as sorted columns with no zero counts."""

    shard: _kernel.Shard
    graphs: NDArray[Any]  # in the shard
    vertices: NDArray[Any]  # in their graphs
    rows: NDArray[Any]  # the same vertices, numbered through all graphs
    patterns: NDArray[Any]  # numbered through the wanted ones
    orbits: NDArray[Any]
    counts: list[int]

    def names(self) -> Iterator[tuple[str, str]]:
        """The ids of each count's graph and vertex."""
        starts = np.flatnonzero(np.diff(self.rows, prepend=-1)).tolist()
        for start, end in zip(starts, [*starts[1:], len(self.rows)], strict=False):
            graph = int(self.graphs[start])
            (vertex,) = self.shard.ids_of(graph, [int(self.vertices[start])])
            yield from [(self.shard.name(graph), vertex)] * (end - start)


def count_orbits(
    matcher: Matcher, blocks: Sequence[Block], orbits: int
) -> Iterator[tuple[float, OrbitCounts]]:
    """Yield counts, each with its share of the work. `orbits` is the total over all patterns."""
    collection, first_row = matcher.collection, 0
    for ref in collection.shards:
        counter = _ShardCounter(matcher, ref.load(), blocks, first_row)
        pieces = list(_pieces(counter.sizes, max(1, orbits)))
        with closing(matcher.threads.apply(counter.count, pieces)) as results:
            for counts in results:
                yield sum(counter.sizes) / collection.vertex_starts[-1] / len(pieces), counts
        first_row += sum(counter.sizes)


def _pieces(sizes: Sequence[int], orbits: int) -> Iterator[tuple[range, range]]:
    """Some graphs and a range of the vertices of each: several whole ones, or a part of one."""
    most, first, held = max(1, MOST_CELLS // orbits), 0, 0
    for graph, size in enumerate(sizes):
        part = max(_CELLS_IN_A_LARGE_GRAPH // orbits + 1, -(-size // _MOST_PIECES_OF_A_GRAPH))
        part = max(1, min(part, most // 8))
        is_large = size > most or len(sizes) == 1
        if held and held + size > most:
            yield range(first, graph), range(held)
            first, held = graph, 0
        if is_large:
            yield from (
                (range(graph, graph + 1), range(at, at + part)) for at in range(0, size, part)
            )
            first = graph + 1
        else:
            held += size
    if held:
        yield range(first, len(sizes)), range(held)


class _ShardCounter:
    def __init__(
        self, matcher: Matcher, shard: _kernel.Shard, blocks: Sequence[Block], first_row: int
    ) -> None:
        self._tiling, self._stop = matcher.tiling, matcher.threads.worker.stop
        self._shard, self._blocks = shard, blocks
        self.sizes = shard.vertex_counts()
        self._starts = np.array(list(accumulate(self.sizes, initial=first_row)))
        self._latest: tuple[range, _kernel.Tiles] | None = None
        self._lock = threading.Lock()

    def count(self, piece: tuple[range, range]) -> OrbitCounts:
        graphs, vertices = piece
        limits, bounds = self._tiling.limits(self._stop), (vertices.start, vertices.stop)
        places, counts = _kernel.orbits_in_tiles(self._tiles(graphs), self._blocks, bounds, limits)
        graph, vertex, pattern, orbit = np.frombuffer(places, np.uint32).reshape(-1, 4).T
        rows = self._starts[graph] + vertex
        return OrbitCounts(self._shard, graph, vertex, rows, pattern, orbit, counts)

    def _tiles(self, graphs: range) -> _kernel.Tiles:
        """The tiles of these graphs. The latest are kept, for the next piece of a large graph."""
        with self._lock:
            if self._latest is None or self._latest[0] != graphs:
                mask = (bytes(graphs.start) + b"\1" * len(graphs)).ljust(len(self.sizes), b"\0")
                self._latest = graphs, self._tiling.tiles(self._shard, mask, _DETAIL, self._stop)
            return self._latest[1]
