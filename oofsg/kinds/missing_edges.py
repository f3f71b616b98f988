"""--missing-edges: connected patterns whose matches may lack some of their edges."""

from collections.abc import Iterator, Mapping
from typing import Any

from oofsg import _kernel
from oofsg.base.units import Support, plural
from oofsg.kinds.asked import AskedKind


class MissingEdges(AskedKind):
    """A graph holds a single edge if it has the labels of its ends, which a second pass counts."""

    title = "--missing-edges"
    takes = "missing_edges", "edge_support", "max_edges", "shape", "canonical"
    census_passes = ("single edges", "pairs of labels")
    has_wildcards = holders_have_its_edges = False

    @property
    def kernel(self) -> _kernel.InexactKind:  # type: ignore[override]
        missing = min(self._options.missing_edges, _kernel.MAX_EDGES)
        least = self._options.min_support
        return _kernel.InexactKind.missing_edges(missing, self._edge_support, least)

    def refusals(self, request: Any) -> Iterator[str]:
        if request.missing_edges is None:
            yield "--edge-support needs --missing-edges K, as other matches have all their edges"
        yield from super().refusals(request)
        if request.shape == "clique":
            yield "--shape clique cannot go with it. For dense groups, give --quasi-clique instead"
        if request.edge_support is not None:
            Support.parse(request.edge_support)
        elif request.min_support is None:
            yield "give --edge-support or -s, to say in how many graphs each edge must be present"

    def narrowing_options(self) -> Mapping[str, object]:
        return {"missing_edges": None, "edge_support": None}

    def census_threshold(self, threshold: int) -> int:
        return min(threshold, self._edge_support)

    def later_census(
        self,
        shard: _kernel.Shard,
        mask: bytes,
        frequent: bytes,
        share: tuple[int, int],
        room: int = 2**62,
        stop: _kernel.StopFlag | None = None,
    ) -> bytes:
        # Each frequent edge of the share gets at most one row, which is about as long as its own.
        if len(frequent) > room * share[1]:
            raise _kernel.Overflow("the pairs of labels do not fit")
        return _kernel.end_census(shard, mask, frequent, *share)

    def description(self, directed: bool) -> str:
        return (
            f"{super().description(directed)}, and a match may lack "
            f"{plural(self._options.missing_edges, 'edge')}; each is present in at least "
            f"{plural(self._edge_support, 'graph')}"
        )

    def beyond_cypher(self) -> str:
        return "that any edge may be absent, as --missing-edges does"

    @property
    def _edge_support(self) -> int:
        """As a count, so only for `Settings`."""
        return int(self._options.edge_support or self._options.min_support)
