"""What the engine may ask of a measure: what a support is, how it is counted in a part of the
graphs, and how the counts of the parts add up."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeVar

from oofsg import _kernel
from oofsg.base.errors import Stopped
from oofsg.kinds.kind import Kind
from oofsg.measures.counting import Counted, PlanToCount, Workplace
from oofsg.shards.parts import Part

if TYPE_CHECKING:  # It loads the database, which `--help` does without.
    from oofsg.shards.collection import Collection

Shares = TypeVar("Shares")
Shares_co = TypeVar("Shares_co", covariant=True)


class Divider(Protocol[Shares_co]):
    """The ways in which a budget can be shared out. `execution/budget.py` explains them."""

    def for_shards(self, shard_rows: int, census_bytes: int) -> Shares_co: ...
    def for_network(self, piece_rows: int, census_bytes: int, set_bytes: int) -> Shares_co: ...


class Measure(ABC):
    name: str  # This is the value of --measure.
    unit: str  # `-s 5%` is a share of these.
    often: str  # It is said of a pattern that reaches a support.
    work: int  # This is the cost of counting a pattern's children, for each unit of its weight.
    nodes_share: float  # A block holds this share of the usual number of candidates.

    # These are the facts from which `spec/soundness.py` tells which shortcuts are allowed.
    counts_graphs: bool  # One instance in a graph says all that there is to know of that graph.
    has_instances: bool  # A count walks the instances, and so comes upon extensions by itself.
    has_forced_steps = False  # A count can tell which steps cost no pattern any support.
    falls_with_size = True  # No pattern has more support than its parts, so a rare one can go.
    counts_sets = False  # A support is a sum over connected sets of vertices in the network.
    stores_instances = True  # A count can start from what that of the level before has stored.

    has_random_networks = False  # --shuffles moves the edges, and not the graphs' classes.
    approximate = False  # Its supports are only lower bounds.
    match_rows = "images"  # A table of `oofsg match` has these, unless others are asked for.
    settling = "single edges"  # This is the title of the pass that settles its census.

    @classmethod
    def asked_for(cls, options: Any) -> Self:
        """The measure as a `Request` or `Settings` sets it up."""
        return cls()

    def refusals(self, request: Any) -> Iterator[str]:
        """Why options of this `Request` have no meaning for the measure."""
        if request.approximate != self.approximate:
            yield "supports are exact: --approximate is for vertex-disjoint and edge-disjoint"

    @abstractmethod
    def check_graphs(self, kind: Kind, collection: Collection) -> None:
        """Refuse graphs in which it cannot count patterns of this kind."""

    @abstractmethod
    def require_graph_lists(self, asked_for: str) -> None:
        """Refuse what needs the list of the graphs behind a support, unless there is one."""

    @abstractmethod
    def population(self, collection: Collection, focus: str | None = None) -> int:
        """The number of which `-s 5%` is a share."""

    def can_reach(self, support: int, population: int) -> bool:
        return support <= population

    @abstractmethod
    def extent(self, population: int) -> str:
        """The words that follow a number of graphs, to give the population if that is another."""

    @abstractmethod
    def census_parts(self, collection: Collection) -> Sequence[Part]: ...

    @abstractmethod
    def census(
        self,
        shard: _kernel.Shard,
        mask: bytes,
        direction: _kernel.Direction,
        share: tuple[int, int],
    ) -> bytes:
        """The counts of a shard's labels and single edges, for one share of them by hash."""

    @abstractmethod
    def frequent(self, census: _kernel.CensusSum, threshold: int) -> bytes:
        """The rows of the census whose label or edge may reach the threshold."""

    def settle_census(self, count_single_edges: Callable[[], None]) -> None:  # noqa: B027
        """Call the function if the census gives only bounds on the supports of single edges."""

    def count_single_edges(
        self, workplace: Workplace, part: Part, types: Sequence[int], threshold: int
    ) -> list[int]:
        """The supports of some types of edge, for a measure that asks to settle its census."""
        raise NotImplementedError(f"the census of --measure {self.name} is exact")

    def types_to_settle(self, alphabet: _kernel.Alphabet, tasks: int) -> list[tuple[int, ...]]:
        """The types for each call of `count_single_edges`. So many `tasks` fill the threads."""
        types = _kernel.single_edge_types(alphabet)
        size = len(types) // tasks + 1
        return [tuple(types[first : first + size]) for first in range(0, len(types), size)]

    def settled_census(
        self, census: bytes, alphabet: _kernel.Alphabet, counts: Sequence[int], threshold: int
    ) -> bytes:
        """The census with true supports, from the counts of those types in all parts."""
        return _kernel.settled_census(alphabet, counts, threshold)

    def largest_load(self, collection: Collection) -> int:
        """The most rows that a thread holds at once."""
        parts = self.census_parts(collection)
        return max((sum(piece.weight for piece in part.pieces) for part in parts), default=0)

    def set_bytes(self, collection: Collection, positions: int) -> int:
        """What a thread needs beside the graphs, to count patterns with so many positions."""
        return 0

    def shares(
        self, budget: Divider[Shares], collection: Collection, census_bytes: int, positions: int = 0
    ) -> Shares:
        return budget.for_shards(self.largest_load(collection), census_bytes)

    @abstractmethod
    def parts(self, collection: Collection) -> Sequence[Part]:
        """The parts in which candidates are counted. Their tallies add up."""

    @abstractmethod
    def count(
        self, workplace: Workplace, part: Part, plans: Sequence[PlanToCount]
    ) -> list[Counted]: ...

    def most_discoveries(self, usual: int) -> int:
        return usual

    def discovered_candidates(self, summed: _kernel.Tally) -> int:
        """How many candidates the count came upon, besides those of its plan."""
        return 0

    def tested_from(self, usual: int) -> int:
        """The weight of a pattern from which its candidates are tested before they are counted."""
        return 0

    def replays_cheaply(self, weights: Sequence[int]) -> bool:
        """Whether rebuilding the last of the levels with these weights beats reading it back."""
        return False

    def supports(self, summed: _kernel.Tally) -> _kernel.Tally:
        """The supports, from the sum of the tallies of all parts."""
        return summed

    def explain_stop(self, stop: Stopped, waiting: Sequence[PlanToCount]) -> Stopped:
        """The same stop, with what is known of the counts that it cut short."""
        return stop
