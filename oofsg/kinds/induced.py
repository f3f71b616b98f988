"""--induced: patterns whose vertices have no further edge among them in the graph."""

from collections.abc import Iterator, Mapping
from typing import Any

from oofsg import _kernel
from oofsg.base.masks import both
from oofsg.kinds.cliques import Cliques
from oofsg.kinds.kind import Kind


class Induced(Kind):
    """A pattern whose newest vertex still lacks edges is only on the way, and has the support 0."""

    kernel = _kernel.Kind.induced
    title = "induced"
    canonical = "dfs"
    has_forced_steps = False
    has_blanket = keeps_counts = keeps_subpatterns = has_wildcards = False
    grows_by_leaps = True
    counts_on_the_way = False

    @classmethod
    def asked_for(cls, options: Any) -> Kind | None:
        return super().asked_for(options) if options.induced else None

    def refusals(self, request: Any) -> Iterator[str]:
        yield from super().refusals(request)
        if request.canonical == "bfs":
            yield "only --canonical dfs gives each new vertex all its edges at once"

    def narrowing_options(self) -> Mapping[str, object]:
        return {"induced": False, **super().narrowing_options()}

    def in_census(self, shard: _kernel.Shard, direction: _kernel.Direction) -> list[_kernel.Shard]:
        return [shard, _kernel.edges_alone(shard, direction)]

    def lone_vertices(self, block: _kernel.VertexBlock, label: str) -> list[int]:
        """A vertex with a loop does not hold the pattern that has none."""
        return block.labelled(label, True)

    def reported(self, edges: int, patterns: _kernel.Patterns) -> bytes:
        return both(bytes(map(bool, patterns.supports())), super().reported(edges, patterns))

    def _needs_whole_graphs(self) -> str:
        return super()._needs_whole_graphs() or "--induced"


class InducedCliques(Induced, Cliques):
    """Cliques that have no loop or parallel edge in the graph either."""

    kernel = _kernel.Kind.induced_cliques
