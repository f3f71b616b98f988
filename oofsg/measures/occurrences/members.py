"""--measure occurrences: a support is the number of distinct subgraphs that are the pattern.

This is the measure of network motifs. A pattern can occur more often than its parts do, so no
support prunes the search: every pattern that occurs is grown, up to the size limit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self, cast

from oofsg import _kernel
from oofsg.base.errors import UsageError
from oofsg.base.options import given_outside
from oofsg.base.units import Support, plural
from oofsg.kinds.kind import Kind
from oofsg.kinds.linear import Linear
from oofsg.kinds.registry import PLAIN_KINDS, kind_for
from oofsg.kinds.trees import EmbeddedTrees, Trees, WholeSubtrees
from oofsg.measures.counting import Counted, PlanToCount, Workplace
from oofsg.measures.graphs import Graphs
from oofsg.measures.images import MinimumImage
from oofsg.measures.measure import Measure
from oofsg.measures.occurrences.formulas import count_with_formulas
from oofsg.shards.parts import Part, ShardRef, VertexRange

if TYPE_CHECKING:  # It loads the database, which `--help` does without.
    from oofsg.shards.collection import Collection

# Any other option is refused, so that a new one is never miscounted.
_KNOWN_OPTIONS = {
    *("measure", "min_support", "max_support", "top", "by", "containing", "canonical"),
    *("min_edges", "max_edges", "min_vertices", "max_vertices"),
    *("directed", "linear", "shape", "induced", "rings", "min_connectivity", "trees", "embedded"),
    *("max_levels", "whole_subtrees", "min_degree", "max_degree", "max_diameter", "min_density"),
    *("closed", "maximal", "delta"),
    *("shuffles", "seed"),
}
# Switching edges keeps the degrees and nothing else: no order, root or ring.
_SHUFFLED_KINDS = PLAIN_KINDS

# Saved counts refer to ranges of vertices by number, so their number follows from the graphs alone.
_ROWS_IN_A_SMALL_RANGE, _SMALL_RANGES, _ROWS_IN_A_LARGE_RANGE = 2000, 16, 1_000_000


class Occurrences(Measure):
    """What holds for every kind. A subclass says where the kind's patterns are counted."""

    name = "occurrences"
    unit = "occurrence"
    often = "occurs that often"
    counts_graphs = falls_with_size = stores_instances = False
    has_random_networks = True
    match_rows = "occurrences"

    @classmethod
    def asked_for(cls, options: Any) -> Self:
        return cast(Self, _COUNTED_BY.get(type(kind_for(options)), InNetwork)())

    def refusals(self, request: Any) -> Iterator[str]:
        if request.delta_text is not None and not self.falls_with_size:
            yield (
                "--closed, --maximal and --delta have no meaning, as a larger pattern can occur "
                "more often than its parts. For fewer patterns, give --top or --min-vertices"
            )
        if request.by == "score":
            yield "--by score is about graphs, which it does not count"
        for option, _ in given_outside(request, _KNOWN_OPTIONS):
            yield f"{option.flag} is not available: leave out one of the two"
        if type(kind := kind_for(request)) not in _COUNTED_BY:
            yield f"{kind.title} patterns cannot be counted"
        if request.shuffles is not None and (type(kind) not in _SHUFFLED_KINDS or kind.demand):
            yield (
                "--shuffles switches edges, which keeps no order, root, ring or connectivity. "
                "It is for plain or --induced patterns"
            )
        for support in request.min_support, request.max_support:
            if support is not None and Support.parse(support).is_share:
                yield f"a support is a count, such as 17, and {support} is a share of nothing"
        if request.max_edges is None and request.max_vertices is None and not self.falls_with_size:
            yield (
                "a larger pattern can occur more often than its parts, so -s only filters. "
                "Give a size limit, such as --max-vertices 4 or --max-edges 3"
            )

    def require_graph_lists(self, asked_for: str) -> None:
        raise UsageError(
            f"{asked_for} lists the graphs of a support, and --measure {self.name} counts no "
            "graphs. `oofsg match` gives the occurrences in each graph, or their vertices."
        )

    def can_reach(self, support: int, population: int) -> bool:
        return True

    def settle_census(self, count_single_edges: Callable[[], None]) -> None:
        """A census counts an edge's repeats too, and cannot tell whether it is induced."""
        count_single_edges()

    def types_to_settle(self, alphabet: _kernel.Alphabet, tasks: int) -> list[tuple[int, ...]]:
        return [tuple(range(alphabet.types))]

    def settled_census(
        self, census: bytes, alphabet: _kernel.Alphabet, counts: Sequence[int], threshold: int
    ) -> bytes:
        return _kernel.census_of_occurrences(census, alphabet, counts)


class InNetwork(Occurrences, MinimumImage):
    """Connected patterns are counted in the network of all graphs, which need not fit in memory."""

    work = 4
    counts_sets = True
    has_forced_steps = False

    def check_graphs(self, kind: Kind, collection: Collection) -> None:
        """Only the demands need whole graphs here, as the network settles what is induced."""
        super().check_graphs(Kind(kind.demands), collection)

    def extent(self, population: int) -> str:
        return f" of {plural(population, MinimumImage.unit)}"

    def set_bytes(self, collection: Collection, positions: int) -> int:
        return 0

    def parts(self, collection: Collection) -> Sequence[VertexRange]:
        vertices, rows = self.population(collection), sum(p.rows for p in collection.pieces)
        small = min(rows // _ROWS_IN_A_SMALL_RANGE, _SMALL_RANGES)
        ranges = max(1, min(max(small, rows // _ROWS_IN_A_LARGE_RANGE), vertices))
        bounds = pairwise(vertices * at // ranges for at in range(ranges + 1))
        return [VertexRange(at, collection.pieces, *own) for at, own in enumerate(bounds)]

    def count_single_edges(
        self, workplace: Workplace, part: Part, types: Sequence[int], threshold: int
    ) -> list[int]:
        assert isinstance(part, VertexRange)
        network = workplace.network(part.pieces)
        return _kernel.types_in_network(network.kernel, (part.first, part.last), workplace.stop)

    def count(
        self, workplace: Workplace, part: Part, plans: Sequence[PlanToCount]
    ) -> list[Counted]:
        assert isinstance(part, VertexRange)
        network, seconds = workplace.network(part.pieces), workplace.seconds / len(plans)
        where = network.kernel, (part.first, part.last)

        def search(plan: _kernel.Plan, remainder: bytes) -> _kernel.Slice:
            return _kernel.occurrences_in_network(*where, plan, seconds, remainder, workplace.stop)

        return [count_with_formulas(workplace, part, wanted, seconds, search) for wanted in plans]

    def supports(self, summed: _kernel.Tally) -> _kernel.Tally:
        return _kernel.with_graphlet_totals(summed)


class InTiles(Occurrences, Graphs):
    """Patterns with an order or a root are counted shard by shard, by the joins of their kind."""

    has_forced_steps = False

    def count_single_edges(
        self, workplace: Workplace, part: Part, types: Sequence[int], threshold: int
    ) -> list[int]:
        assert isinstance(part, ShardRef)
        return _kernel.types_in_tiles(workplace.tiles(part), workplace.limits())

    def count(
        self, workplace: Workplace, part: Part, plans: Sequence[PlanToCount]
    ) -> list[Counted]:
        assert isinstance(part, ShardRef)
        tiles = workplace.tiles(part)

        def count(plan: _kernel.Plan, limits: _kernel.WalkLimits, *_: object) -> _kernel.Slice:
            return _kernel.occurrences_in_tiles(tiles, plan, limits)

        return workplace.count_each(count, plans)


class OfWholeSubtrees(InTiles):
    """Each occurrence of a whole subtree holds its own of every part, so here a support prunes."""

    falls_with_size = True

    def frequent(self, census: _kernel.CensusSum, threshold: int) -> bytes:
        return _kernel.rows_occurring(census.rows(0), threshold)

    def settle_census(self, count_single_edges: Callable[[], None]) -> None:
        """The passes that find whole subtrees count the single edges among them too."""


# A kind that is not listed here is refused, even if it derives from one that is.
_COUNTED_BY: dict[type[Kind], type[Occurrences]] = {
    **dict.fromkeys(PLAIN_KINDS, InNetwork),
    **dict.fromkeys((Linear, Trees, EmbeddedTrees), InTiles),
    WholeSubtrees: OfWholeSubtrees,
}
