"""Turns the number of a vertex back into the name of its graph and its id in the input.

A search in the network knows only these numbers, which run through the vertices of all graphs.
"""

import bisect
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, groupby

from oofsg import _kernel
from oofsg.shards.collection import Collection

Named = tuple[str, str]
"""A vertex's graph, and its id there."""

_PIECES_KEPT = 2


class VertexNames:
    def __init__(self, collection: Collection) -> None:
        self._collection = collection
        self._starts = collection.vertex_starts
        self._piece = lru_cache(_PIECES_KEPT)(self._load)

    def of(self, vertices: Sequence[int]) -> list[Named]:
        """Each piece is read once, so ask for many at a time."""
        named: dict[int, Named] = {}
        for piece, run in groupby(sorted(set(vertices)), self._piece_of):
            some = list(run)
            own = [vertex - self._starts[piece] for vertex in some]
            named.update(zip(some, self._piece(piece).of(own), strict=True))
        return [named[vertex] for vertex in vertices]

    def _piece_of(self, vertex: int) -> int:
        return bisect.bisect_right(self._starts, vertex) - 1

    def _load(self, piece: int) -> "_InBlock | _InShard":
        loaded = self._collection.pieces[piece].load()
        return _InShard(loaded) if isinstance(loaded, _kernel.Shard) else _InBlock(loaded)


class _InBlock:
    def __init__(self, block: _kernel.VertexBlock) -> None:
        self._block = block

    def of(self, vertices: list[int]) -> list[Named]:
        graph = self._block.graph()[0]
        return [(graph, vertex) for vertex in self._block.vertex_ids(vertices)]


class _InShard:
    def __init__(self, shard: _kernel.Shard) -> None:
        self._shard = shard
        self._starts = [0, *accumulate(shard.vertex_counts())]

    def of(self, vertices: list[int]) -> list[Named]:
        named: list[Named] = []
        for graph, run in groupby(
            vertices, lambda each: bisect.bisect_right(self._starts, each) - 1
        ):
            name, own = self._shard.name(graph), [each - self._starts[graph] for each in run]
            named += [(name, vertex) for vertex in self._shard.ids_of(graph, own)]
        return named
