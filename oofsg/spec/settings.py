"""`Settings` holds everything that decides a run's result, and is stored with the run.

Unlike a `Request`, it has been resolved against the graphs: a support of 5% has become a count.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from oofsg import _kernel
from oofsg.base.quick_dataclass import dataclass
from oofsg.kinds.kind import Kind
from oofsg.kinds.registry import kind_for
from oofsg.measures.measure import Measure
from oofsg.measures.registry import measure_for

MAX_EDGES = _kernel.MAX_EDGES

BY_SIZE = "size"
"""The value of --adjust-for that names no column."""

DERIVED = "finds_support", "strata", "explaining", "cutoff"
"""The fields of `Settings` that are no options."""


@dataclass(frozen=True)
class Settings:
    """Everything that decides a run's result, resolved against its graphs. Stored with the run.

    Stores and pickles name this class and its fields. The fields that are spelt out keep their
    released order, or have another type than their option. `make reference` adds the others.
    """

    min_support: int
    directed: bool = False
    linear: bool = False
    canonical: str = "bfs"
    min_edges: int = 1
    max_edges: int | None = None
    max_vertices: int | None = None
    shape: str = "any"
    delta: str | None = None  # a fraction; 0 is closed and 1 is maximal
    top: int | None = None
    containing: bytes | None = None  # a shard of one graph
    focus: str | None = None
    max_complement: int | None = None
    max_p: float | None = None
    min_vertices: int | None = None
    max_support: int | None = None
    cover: int | None = None
    measure: str = "graphs"
    approximate: bool = False
    induced: bool = False
    rings: tuple[int, int] | str | None = None
    trees: str | None = None
    embedded: bool = False
    min_connectivity: int | None = None
    adjust_for: str | None = None
    min_density: str | None = None  # a fraction
    edge_support: int | None = None
    quasi_clique: str | None = None  # a fraction
    taxonomy: bytes | None = None  # as `Taxonomy.packed` gives it
    # These follow from the options, and `Request` says what they mean.
    finds_support: bool = False
    strata: bytes | None = None
    explaining: bool = False
    cutoff: float | None = None
    # Generated keywords: Request -closed -maximal
    min_degree: int | None = None
    max_degree: int | None = None
    max_diameter: int | None = None
    max_levels: int | None = None
    whole_subtrees: bool = False
    unconnected: bool = False
    missing_edges: int | None = None
    geometric: float | None = None
    by: str = "support"
    distinct: int | None = None
    shuffles: int | None = None
    seed: int = 0
    # End of generated keywords.

    @property
    def kind(self) -> Kind:
        return kind_for(self)

    @property
    def support_measure(self) -> Measure:
        return measure_for(self)

    @property
    def direction(self) -> _kernel.Direction:
        return self.kind.direction(self.directed)

    @property
    def form(self) -> _kernel.Form:
        return _kernel.Form[self.canonical]

    @property
    def size_limits(self) -> tuple[int, int]:
        """The most edges and vertices. Where there is no limit, it is more than a pattern has."""
        none = MAX_EDGES + 2
        edges = none if self.max_edges is None else min(self.max_edges, none)
        return edges, min(self.max_vertices or 2 * none, 2 * none)

    @property
    def has_scores(self) -> bool:
        """Whether patterns are chosen or tested by their scores, which its tables then show."""
        return self.by == "score" or self.distinct is not None or self.adjust_for is not None

    @property
    def random_networks(self) -> int:
        """How many the run compares its supports with."""
        return (self.shuffles or 0) if self.support_measure.has_random_networks else 0

    def for_subgraph_test(self) -> "Settings":
        """The settings for asking whether one graph is a subgraph of another, and no more."""
        switched_off: Mapping[str, Any] = self.kind.narrowing_options()
        return replace(self, **switched_off)

    def tolerance(self) -> Fraction:
        """The share of a pattern's support at which a supergraph replaces it."""
        return 1 - Fraction(self.delta or 0)
