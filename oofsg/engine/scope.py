"""Which graphs a search reads, and how it numbers their labels."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from oofsg import _kernel
from oofsg.engine import budget

EVERY = b""
"""The mask that leaves nothing out."""


def walk_limits(stop: _kernel.StopFlag, discoveries: int = 0) -> _kernel.WalkLimits:
    return _kernel.WalkLimits(budget.ROW_BYTES, discoveries, stop)


class Query:
    """One graph taken as a pattern, with an alphabet of its own."""

    def __init__(self, shard: bytes, mode: _kernel.Mode) -> None:
        graph = _kernel.Shard(shard)
        self._alphabet = _kernel.Alphabet(_kernel.census(graph, EVERY, mode, 0, 1), mode)
        tiles = _kernel.Tiles(self._alphabet, graph, EVERY, every_vertex=True)
        self.patterns = _kernel.Patterns.of_graph(tiles, _kernel.Form.dfs)  # empty if it is none

    def holders(self, shard: _kernel.Shard, mask: bytes, stop: _kernel.StopFlag) -> bytes:
        """A mask of the graphs that contain the query, among those that `mask` includes."""
        found = bytearray(len(shard))

        def mark(frame: bytes) -> None:
            for graph in memoryview(frame).cast("I")[1::2]:
                found[graph] = 1

        tiles = _kernel.Tiles(self._alphabet, shard, mask)
        plan = _kernel.Plan.to_match(self.patterns, 0, 1, EVERY)
        _kernel.match(tiles, plan, _kernel.Detail.graphs, walk_limits(stop), mark)
        return bytes(found)


@dataclass(frozen=True)
class Scope:
    """The graphs that count towards a support."""

    mode: _kernel.Mode
    focus: str | None = None
    containing: bytes | None = None

    @cached_property
    def query(self) -> Query | None:
        return None if self.containing is None else Query(self.containing, self.mode)

    def mask(self, shard: _kernel.Shard, stop: _kernel.StopFlag) -> bytes:
        mask = EVERY
        if self.focus is not None:
            mask = bytes(name == self.focus for name in shard.classes())
        return self.query.holders(shard, mask, stop) if self.query else mask


class Search:
    """All that it takes to turn a shard into tiles. Equal searches are the same object."""

    def __init__(self, scope: Scope, census: bytes, bridges: bool = False) -> None:
        self.scope = scope
        self.census = census
        self.bridges = bridges
        self.alphabet = _kernel.Alphabet(census, scope.mode)

    def tiles(self, load: Callable[[], _kernel.Shard], stop: _kernel.StopFlag) -> _kernel.Tiles:
        shard = load()
        return _kernel.Tiles(self.alphabet, shard, self.scope.mask(shard, stop), self.bridges)
