"""--geometric: labelled points, with a window for the distance of each pair.

A pattern is a complete graph whose edge labels name the windows. The graphs are sets of points with
no edges, and the kernel measures distances as it goes. `kernel/pattern/geometric/near_copies.h`
says how the patterns that are only shifted forms of a better one are found and dropped.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from typing import Any

from oofsg import _kernel
from oofsg.base import windows
from oofsg.base.errors import UsageError
from oofsg.base.graph import Graph
from oofsg.base.options import given_outside
from oofsg.kinds.cliques import Cliques
from oofsg.kinds.kind import CHOOSING_OPTIONS, CountedPlan, Kind

# These options keep their meaning for points. Any other is refused, also one that is added later.
_KNOWN = {*CHOOSING_OPTIONS, "geometric", "max_edges"}
_HARMLESS = ("directed", False), ("shape", "clique")


@lru_cache(8)
def _geometry(step: float, cutoff: float, wants_supergraphs: bool) -> _kernel.Geometry:
    count = int(windows.count_windows(step, cutoff))
    labels = [windows.window_label(window, step) for window in range(count)]
    return _kernel.Geometry(step, cutoff, labels, wants_supergraphs)


class Geometric(Cliques):
    title = "geometric"
    census_passes = ("labels", "pairs of points")
    drawing = "points"
    takes_points = has_second_plans = True
    has_rows = holders_have_its_edges = False
    shows_molecules = has_images = has_lone_vertices = False

    def __init__(self, step: float, cutoff: float, delta: object = None) -> None:
        super().__init__()
        self.requirement = (
            f"have one window such as {windows.window_label(0, step)}, within --cutoff "
            f"(which is {cutoff:g}), for every two of its points"
        )
        self.step = step
        self.cutoff = cutoff
        # A pattern that is not closed has a supergraph with its support that is no near-copy.
        self._wants_supergraphs = delta not in (None, "0")

    @classmethod
    def asked_for(cls, options: Any) -> Kind | None:
        return cls(options.geometric, options.cutoff, options.delta)

    @property
    def _geometry(self) -> _kernel.Geometry:
        return _geometry(self.step, self.cutoff, self._wants_supergraphs)

    def refusals(self, request: Any) -> Iterator[str]:
        if windows.count_windows(self.step, self.cutoff) > windows.MOST_WINDOWS + 1:
            yield (
                f"--cutoff {self.cutoff:g} is more than {windows.MOST_WINDOWS:,} steps of "
                f"{self.step:g}. Give --geometric a larger step"
            )
        if request.min_edges == 0:
            yield "a pattern has at least two points, so leave out --min-edges 0"
        for option, value in given_outside(request, _KNOWN):
            if (option.name, value) not in _HARMLESS:
                yield (
                    f"its patterns are points with all their distances, and are counted in "
                    f"graphs, so leave out {option.flag}"
                )

    def alphabet(self, census: bytes, direction: _kernel.Direction) -> _kernel.Alphabet:
        return self._geometry.alphabet(census)

    def later_census(
        self,
        shard: _kernel.Shard,
        mask: bytes,
        frequent: bytes,
        share: tuple[int, int],
        room: int = 2**62,
        stop: _kernel.StopFlag | None = None,
    ) -> bytes:
        return self._geometry.census(
            shard, mask, frequent, *share, room, stop or _kernel.StopFlag()
        )

    def second_plan(self, counted: CountedPlan, first: int, most_nodes: int) -> _kernel.Plan | None:
        return _kernel.plan_with_probes(*counted, first, most_nodes) or None

    def pruned(self, alphabet: _kernel.Alphabet, counted: CountedPlan) -> _kernel.Pruned:
        return _kernel.prune_geometric(alphabet, *counted)

    def reported(self, edges: int, patterns: _kernel.Patterns) -> bytes:
        return _kernel.without_near_copies(patterns)

    def replacing(self, edges: int, patterns: _kernel.Patterns) -> bytes:
        """A near-copy is not reported, but it is a frequent supergraph all the same."""
        return super().reported(edges, patterns)

    def as_pattern(self, query: Graph) -> Graph:
        """Each pair of points gets the window that leaves its distance the most room."""
        if not query.vertex_labels:
            raise UsageError("A query has no point, and a pattern has at least two.")
        if not query.places:
            return query
        if query.places[-1].conformer:
            raise UsageError("A query of points must have only one conformer.")
        if len(query.places) * (len(query.places) - 1) > 2 * _kernel.MAX_EDGES:
            raise UsageError(
                f"A query has {len(query.places):,} points, and a pattern at most "
                f"{self.most_vertices(_kernel.MAX_EDGES)}. Keep only the points of the site."
            )
        edges = []
        for (a, one), (b, other) in combinations(enumerate(query.places), 2):
            distance = math.dist(one[:3], other[:3])
            if distance > self.cutoff + _kernel.WINDOW_SLACK * self.step:
                raise UsageError(
                    f"The points {query.vertex_ids[a]} and {query.vertex_ids[b]} of a query are "
                    f"{distance:.4g} apart, which is beyond --cutoff {self.cutoff:g}. Raise that."
                )
            window = windows.window_around(distance, self.step)
            edges.append((a, b, windows.window_label(window, self.step)))
        return Graph(query.name, query.vertex_ids, query.vertex_labels, edges)

    def description(self, directed: bool) -> str:
        return f"geometric: points within {self.cutoff:g}, and windows {2 * self.step:g} wide"

    def beyond_cypher(self) -> str:
        return "the distances of a geometric pattern"
