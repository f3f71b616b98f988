"""--induced --unconnected: patterns that are induced subgraphs, whether connected or not.

A pattern is a set of vertices with all the edges among them, of which there may be none.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from oofsg import _kernel
from oofsg.kinds.asked import AskedKind


class Unconnected(AskedKind):
    """A code has a step for each edge, and one for the first vertex of each connected piece.

    A pattern whose newest vertex still lacks edges is only on the way, and has the support 0.
    """

    title = "--unconnected"
    takes = "unconnected", "induced", "max_edges"
    level_unit = "edge or piece", "edges and pieces"
    limit_option = "max_vertices"
    lists_parts = True
    keeps_subpatterns = counts_on_the_way = levels_are_sizes = False

    @property
    def kernel(self) -> _kernel.InexactKind:  # type: ignore[override]
        return _kernel.InexactKind.unconnected(self._options.size_limits[0])

    def refusals(self, request: Any) -> Iterator[str]:
        if not request.induced:
            yield "its patterns have all the edges among their vertices, so add --induced"
        yield from super().refusals(request)
        if request.explaining and request.max_vertices is None:
            yield "`oofsg explain` cannot choose a size limit for it, so give --max-vertices"

    def narrowing_options(self) -> Mapping[str, object]:
        return {"induced": False, "unconnected": False}

    def last_level(self, max_edges: int | None) -> None:
        """The kernel keeps to --max-edges, and a vertex with no edge can be added at any level."""

    def most_vertices(self, edges: int) -> int:
        return 2 * _kernel.MAX_EDGES + 2

    def in_census(self, shard: _kernel.Shard, direction: _kernel.Direction) -> list[_kernel.Shard]:
        alone = [_kernel.edges_alone(shard, direction)] if self._has_single_vertices else []
        return [_kernel.with_vertex_marks(shard, True), *alone]

    def reported(self, edges: int, patterns: _kernel.Patterns) -> bytes:
        """Level 1 has the vertices that may yet get loops, and level 0 those that have none."""
        least, fewest = self._options.min_edges, 1 if self._has_single_vertices else 2
        counts = _kernel.count_edges(patterns), patterns.vertex_counts(), patterns.supports()
        return bytes(
            edges != 1 and support > 0 and vertices >= fewest and (least <= 1 or own >= least)
            for own, vertices, support in zip(*counts, strict=True)
        )

    def description(self, directed: bool) -> str:
        return f"{super().description(directed)} and induced, in any number of pieces"

    def beyond_cypher(self) -> str:
        return "that the pieces of an --unconnected pattern lie in one graph"

    @property
    def _has_single_vertices(self) -> bool:
        return bool(self._options.min_edges == 0)
