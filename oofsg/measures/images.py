"""--measure mni: a support is the fewest vertices that a position of the pattern maps to.

This is Bringmann and Nijssen's minimum image support. It is counted by searching one network of all
graphs, which need not fit in memory.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from oofsg import _kernel
from oofsg.base.errors import UsageError
from oofsg.base.options import flag_of
from oofsg.base.units import plural
from oofsg.kinds.kind import Kind
from oofsg.measures.counting import Counted, PlanToCount, Workplace
from oofsg.measures.measure import Divider, Measure, Shares
from oofsg.shards.parts import Part, VertexRange

if TYPE_CHECKING:  # It loads the database, which `--help` does without.
    from oofsg.shards.collection import Collection

RANGE_VERTICES = 2**24
"""A set of so many takes 2 MB. In several ranges no count can stop early, so they are far slower.
Saved counts refer to ranges by number, so this does not follow the memory budget."""

_POSITIONS_AT_ONCE = 12  # Making room for more lays the network out again.


class MinimumImage(Measure):
    name = "mni"
    unit = "vertex"
    often = "has that many images"
    work = 30
    nodes_share = 0.25  # A tally has a count for each position of a candidate.
    counts_graphs = has_instances = False
    has_forced_steps = True

    def refusals(self, request: Any) -> Iterator[str]:
        yield from super().refusals(request)
        if request.linear:
            yield "linear patterns need not be connected, so nearly every vertex is an image"
        for name in (
            "focus",
            "max_complement",
            "max_p",
            "cover",
            "distinct",
            "adjust_for",
            "shuffles",
        ):
            if getattr(request, name) is not None:
                yield f"{flag_of(name)} is about graphs, which it does not count"
        if request.by == "score":
            yield "--by score is about graphs, which it does not count"

    def check_graphs(self, kind: Kind, collection: Collection) -> None:
        """A network is made a piece at a time, which does not do for every kind of pattern."""
        if any(piece.by_vertex for piece in collection.pieces):
            kind.require_no_whole_graphs()

    def require_graph_lists(self, asked_for: str) -> None:
        raise UsageError(
            f"{asked_for} lists the graphs of a support, and --measure {self.name} counts no "
            "graphs. `oofsg match` and Pattern.images() give each position's vertices."
        )

    def population(self, collection: Collection, focus: str | None = None) -> int:
        return collection.vertex_starts[-1]

    def extent(self, population: int) -> str:
        return f" of {plural(population, self.unit)}"

    def census_parts(self, collection: Collection) -> Sequence[Part]:
        bounds = pairwise(collection.vertex_starts)
        return [VertexRange(piece.number, (piece,), *next(bounds)) for piece in collection.pieces]

    def census(
        self,
        shard: _kernel.Shard,
        mask: bytes,
        direction: _kernel.Direction,
        share: tuple[int, int],
    ) -> bytes:
        """It takes in every graph, because the network does."""
        return _kernel.VertexBlock(shard).census(direction, *share)

    def frequent(self, census: _kernel.CensusSum, threshold: int) -> bytes:
        return census.rows(threshold, by_ends=True)

    def set_bytes(self, collection: Collection, positions: int) -> int:
        """There are two sets for each position."""
        allowed = _POSITIONS_AT_ONCE * max(1, -(-positions // _POSITIONS_AT_ONCE))
        return 2 * allowed * min(self.population(collection), RANGE_VERTICES) // 8

    def shares(
        self, budget: Divider[Shares], collection: Collection, census_bytes: int, positions: int = 0
    ) -> Shares:
        sets = self.set_bytes(collection, positions)
        return budget.for_network(self.largest_load(collection), census_bytes, sets)

    def parts(self, collection: Collection) -> Sequence[VertexRange]:
        vertices = self.population(collection)
        return [
            VertexRange(number, collection.pieces, first, min(first + RANGE_VERTICES, vertices))
            for number, first in enumerate(range(0, vertices, RANGE_VERTICES))
        ]

    def count(
        self, workplace: Workplace, part: Part, plans: Sequence[PlanToCount]
    ) -> list[Counted]:
        assert isinstance(part, VertexRange)
        network = workplace.network(part.pieces, plans[0].types)
        count = partial(network.count, (part.first, part.last), plans[0].threshold)
        return workplace.count_each(count, plans)

    def most_discoveries(self, usual: int) -> int:
        """There is one discovery for each position of each candidate, so the plan bounds them."""
        return sys.maxsize

    def supports(self, summed: _kernel.Tally) -> _kernel.Tally:
        return _kernel.least_images(summed)
