"""--quasi-clique: groups of vertices in which each is adjacent to a given share of the others.

A pattern is only the multiset of the group's labels, and has no edges.
"""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from oofsg import _kernel
from oofsg.base.units import exact
from oofsg.kinds.asked import AskedKind


class QuasiCliques(AskedKind):
    """Level N has the patterns of N vertices. One that only begins larger ones has the support 0.

    Edges count whatever their labels and directions, so the census takes none.
    """

    title = "--quasi-clique"
    takes = ("quasi_clique",)
    level_unit = "vertex", "vertices"
    limit_option = "max_vertices"
    lists_parts = True
    keeps_subpatterns = counts_on_the_way = holders_have_its_edges = has_lone_vertices = False
    drawing = "group"

    @property
    def kernel(self) -> _kernel.InexactKind:  # type: ignore[override]
        sizes = range(min(self._options.max_vertices, _kernel.MAX_EDGES) + 1)
        share = self._share
        return _kernel.InexactKind.quasi_cliques([math.ceil(share * max(k - 1, 0)) for k in sizes])

    def refusals(self, request: Any) -> Iterator[str]:
        share = exact(request.quasi_clique)
        if share is None or not 1 <= 2 * share <= 2:
            yield f"it takes a share from 0.5 to 1, not {request.quasi_clique!r}"
        if request.min_edges > 1 or request.max_edges is not None:
            yield "its patterns have no edges, so give --min-vertices and --max-vertices instead"
        yield from super().refusals(request)
        if (request.max_vertices or 0) < 2:
            yield "give --max-vertices N, from 2 on, for the size of the largest group to look for"

    def query_refusal(self, edges: int) -> str | None:
        why = "its patterns have no edges, so --containing takes a graph of one vertex"
        return why if edges else None

    def narrowing_options(self) -> Mapping[str, object]:
        return {"quasi_clique": None}

    def last_level(self, max_edges: int | None) -> int | None:
        return int(self._options.max_vertices)

    def in_census(self, shard: _kernel.Shard, direction: _kernel.Direction) -> list[_kernel.Shard]:
        return [_kernel.with_vertex_marks(shard, False)]

    def reported(self, edges: int, patterns: _kernel.Patterns) -> bytes:
        return bytes(edges > 1 and support > 0 for support in patterns.supports())

    def description(self, directed: bool) -> str:
        return f"quasi-cliques: each vertex touches {float(100 * self._share):.4g}% of the others"

    def beyond_cypher(self) -> str:
        return "how densely the vertices of a --quasi-clique are joined"

    @property
    def _share(self) -> Fraction:
        return Fraction(self._options.quasi_clique)
