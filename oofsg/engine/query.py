"""Turns a given graph into a pattern, so that the kernel can look for it or find its code.

This serves --containing, and the key by which patterns of different runs are compared.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from oofsg import _kernel
from oofsg.base.code_text import code_text
from oofsg.base.graph import Edge, Graph, pack, unpack
from oofsg.base.masks import EVERY
from oofsg.chemistry.open_atoms import LISTS, OPEN, OpenAtoms
from oofsg.engine.tiling import Tiling
from oofsg.kinds.kind import Kind
from oofsg.spec.settings import Settings


class Query:
    """It has an alphabet of its own. `patterns` is empty if the graph is no pattern of the kind."""

    def __init__(self, shard: bytes, settings: Settings) -> None:
        graph, settings = _kernel.Shard(shard), settings.for_subgraph_test()
        kind, is_open = kind_for_queries([shard], settings), graph.name(0) == OPEN
        self._open = OpenAtoms(next(unpack(shard)), kind.taxonomy) if is_open else None
        graph = _kernel.Shard(self._open.query()) if self._open else graph
        census = _kernel.census(graph, EVERY, settings.direction, 0, 1)
        census += settings.kind.later_census(graph, EVERY, census, (0, 1))
        self._tiling = Tiling(settings, census, kind=kind)
        tiles = self._tiling.tiles_of_pattern(graph)
        self.patterns = _kernel.Patterns.of_graph(tiles, _kernel.Form.dfs)

    @cached_property
    def edges(self) -> int:
        """No pattern with fewer holds the query. An open query's code has loops that it lacks."""
        return 0 if self._open else len(self.patterns.describe(0)[1])

    def found_in(self, shard: _kernel.Shard, mask: bytes, stop: _kernel.StopFlag) -> bytes:
        """A mask of the graphs that contain the query, among those that `mask` includes."""
        found = bytearray(len(shard))

        def mark(frame: bytes) -> None:
            for graph in memoryview(frame).cast("I")[1::2]:
                found[graph] = 1

        tiles = self._tiling.tiles(self._open.searched(shard) if self._open else shard, mask)
        plan = _kernel.Plan.to_match(self.patterns, 0, 1, EVERY)
        _kernel.match(tiles, plan, _kernel.Detail.graphs, self._tiling.limits(stop), mark)
        return bytes(found)


def kind_for_queries(queries: Sequence[bytes], settings: Settings) -> Kind:
    """Each query is a shard of one graph. A SMARTS is matched under a taxonomy of its own."""
    kind = settings.kind.for_queries(queries, settings.directed)
    named = (query for query in queries if _kernel.Shard(query).name(0).startswith(LISTS))
    if not (smarts := [next(unpack(query)) for query in named]):
        return kind
    from oofsg.chemistry.conditions import Conditions
    from oofsg.kinds.taxonomy import under_conditions

    return under_conditions(kind, Conditions(smarts, kind.taxonomy))


def bare_graph(vertex_labels: Sequence[str], edges: Sequence[Edge]) -> Graph:
    return Graph("", [""] * len(vertex_labels), vertex_labels, edges)


def canonical_key(vertex_labels: Sequence[str], edges: Sequence[Edge], settings: Settings) -> str:
    """A text that two patterns share exactly when they are the same, whatever their runs.

    It is the canonical depth-first code when labels are ranked by the pattern alone.
    """
    query = Query(pack([bare_graph(vertex_labels, edges)]), replace(settings, taxonomy=None))
    if not query.patterns:  # Only a pattern in several pieces is no query, and each piece is one.
        from oofsg.base.pieces import pieces_of

        pieces = pieces_of(len(vertex_labels), edges)
        labelled = (([vertex_labels[at] for at in own], its) for own, its in pieces)
        return " ".join(sorted(canonical_key(*piece, settings) for piece in labelled))
    return code_text(*query.patterns.describe(0))
