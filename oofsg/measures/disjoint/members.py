"""--measure vertex-disjoint and edge-disjoint: the most occurrences that do not overlap.

These are Kuramochi and Karypis's supports. The images of a pattern bound them, so they start from
the same census and network as minimum image support does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Self

from oofsg import _kernel
from oofsg.base.errors import Stopped
from oofsg.base.options import flag_of
from oofsg.measures.counting import Counted, PlanToCount, Workplace
from oofsg.measures.images import MinimumImage
from oofsg.measures.measure import Divider, Shares
from oofsg.shards.parts import Part, VertexRange

if TYPE_CHECKING:  # These load the solver and the database, which `--help` does without.
    from oofsg.measures.disjoint.counter import DisjointCounter
    from oofsg.shards.collection import Collection


class VertexDisjoint(MinimumImage):
    name = "vertex-disjoint"
    often = "has that many disjoint occurrences"
    settling = "disjoint edges"
    work = 100
    _may_share_vertices = False

    @classmethod
    def asked_for(cls, options: Any) -> Self:
        measure = cls()
        measure.approximate = options.approximate
        return measure

    def refusals(self, request: Any) -> Iterator[str]:
        for name in "linear", "induced", "rings", "min_connectivity":
            if getattr(request, name):
                yield f"{flag_of(name)} is not available: leave out one of the two"
        yield from super().refusals(request)

    def settle_census(self, count_single_edges: Callable[[], None]) -> None:
        count_single_edges()

    def count_single_edges(
        self, workplace: Workplace, part: Part, types: Sequence[int], threshold: int
    ) -> list[int]:
        return self._counter(workplace, part).count_single_edges(types, threshold, workplace.stop)

    def shares(
        self, budget: Divider[Shares], collection: Collection, census_bytes: int, positions: int = 0
    ) -> Shares:
        """The network does not get all of it, as the occurrences need what that leaves."""
        return budget.for_shards(self.largest_load(collection), census_bytes)

    def parts(self, collection: Collection) -> Sequence[VertexRange]:
        """There is only one, as the packings of two ranges could overlap."""
        return [VertexRange(0, collection.pieces, 0, self.population(collection))]

    def count(
        self, workplace: Workplace, part: Part, plans: Sequence[PlanToCount]
    ) -> list[Counted]:
        """It stores nothing: finding the parent's images again costs less than one packing."""
        counter = self._counter(workplace, part)
        return [counter.count(wanted, workplace.seconds, workplace.stop) for wanted in plans]

    def supports(self, summed: _kernel.Tally) -> _kernel.Tally:
        return summed

    def explain_stop(self, stop: Stopped, waiting: Sequence[PlanToCount]) -> Stopped:
        from oofsg.measures.disjoint.counter import at_time_limit

        if self.approximate or not waiting:
            return stop
        return at_time_limit(stop, next((each for each in waiting if each.remainder), waiting[0]))

    def _counter(self, workplace: Workplace, part: Part) -> DisjointCounter:
        from oofsg.measures.disjoint.counter import DisjointCounter

        make = partial(
            DisjointCounter, by_edges=self._may_share_vertices, approximate=self.approximate
        )
        return workplace.beside_network(part.pieces, make)


class EdgeDisjoint(VertexDisjoint):
    """Occurrences may share vertices, so an edge can be more frequent than either of its ends."""

    name = "edge-disjoint"
    _may_share_vertices = True

    def can_reach(self, support: int, population: int) -> bool:
        return True

    def frequent(self, census: _kernel.CensusSum, threshold: int) -> bytes:
        return _kernel.rows_with_enough_pairs(census.rows(1, by_ends=True), threshold)
