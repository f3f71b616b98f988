"""`Request` declares the options that say what to find, and `Resources` those that limit the work.

A request is checked as soon as it is made, before any input is read. `api/resolving.py` turns it
into `Settings` once the graphs are known. This module must not load the database, so that `--help`
stays quick.
"""

import dataclasses
from numbers import Integral
from typing import Any

from oofsg import _kernel
from oofsg.base.errors import UsageError
from oofsg.base.options import Group, check_values, flag_of, option
from oofsg.base.quick_dataclass import dataclass
from oofsg.base.units import Support, exact
from oofsg.kinds.bounds import Bounds
from oofsg.kinds.demands import ring_sizes
from oofsg.kinds.kind import Kind
from oofsg.kinds.registry import kind_for
from oofsg.measures.registry import NAMES, measure_for
from oofsg.spec.by_class import check_choice_by_class


@dataclass(frozen=True)
class Request:
    """What to find."""

    min_support: Any = option(
        None,
        "Find what is in at least this many graphs: 17, 5% or 0.05.",
        "SUPPORT",
        flags=("-s", "--support"),
        accepts="float | str | None",
    )
    max_support: Any = option(
        None,
        "Most graphs, as a count or a share.",
        "SUPPORT",
        group=Group.FEWER,
        accepts="float | str | None",
    )
    measure: str = option(
        "graphs",
        "What a support counts: graphs, images, copies or occurrences.",
        choices=NAMES,
        group=Group.MEASURE,
    )
    approximate: bool = option(
        False, "For disjoint measures, a greedy lower bound.", group=Group.MEASURE
    )
    directed: bool | None = option(None, "Edges run from source to target.", group=Group.KIND)
    linear: bool = option(False, "Vertices keep the order of the input.", group=Group.KIND)
    min_edges: int = option(
        1, "Smallest pattern, in edges; 0 adds lone vertices.", "N", least=0, group=Group.SIZE
    )
    max_edges: int | None = option(
        None, "Largest pattern, in edges.", "N", least=0, group=Group.SIZE
    )
    min_vertices: int | None = option(
        None, "Smallest pattern, in vertices.", "N", least=1, group=Group.SIZE
    )
    max_vertices: int | None = option(
        None, "Largest pattern, in vertices.", "N", least=1, group=Group.SIZE
    )
    min_degree: int | None = option(
        None, "Fewest neighbours of each vertex.", "N", least=0, group=Group.SIZE
    )
    max_degree: int | None = option(
        None, "Most neighbours of each vertex.", "N", least=1, group=Group.SIZE
    )
    max_diameter: int | None = option(
        None, "Most edges between two vertices.", "N", least=1, group=Group.SIZE
    )
    min_density: Any = option(
        None,
        "Least share of the pairs of vertices that are joined.",
        "D",
        group=Group.SIZE,
        accepts="float | str | None",
    )
    shape: str = option(
        "any",
        "Only patterns of this shape.",
        choices=(*_kernel.Shape.__members__, "clique"),
        group=Group.KIND,
    )
    induced: bool = option(
        False, "Match only vertices with no other edge among them.", group=Group.KIND
    )
    rings: Any = option(
        None,
        "Keep all rings whole, or those of some sizes: 5-6.",
        "all|MIN-MAX",
        group=Group.KIND,
        accepts="str | tuple[int, int] | None",
    )
    trees: str | None = option(
        None,
        "Graphs are rooted trees, with siblings in order or not.",
        choices=("ordered", "unordered"),
        group=Group.KIND,
    )
    embedded: bool = option(
        False, "With --trees, an edge stands for a downward path.", group=Group.KIND
    )
    max_levels: int | None = option(
        None, "With --embedded, the most edges of such a path.", "L", least=1, group=Group.KIND
    )
    whole_subtrees: bool = option(
        False, "With --trees, a vertex with everything below it.", group=Group.KIND
    )
    min_connectivity: int | None = option(
        None, "Stay connected without any K - 1 edges.", "K", least=1, group=Group.KIND
    )
    unconnected: bool = option(
        False, "With --induced, patterns may be in several pieces.", group=Group.KIND
    )
    missing_edges: int | None = option(
        None, "A match may lack up to K edges.", "K", least=0, group=Group.KIND
    )
    edge_support: Any = option(
        None,
        "With it, the graphs in which each edge must be present.",
        "SUPPORT",
        shown_default="-s",
        group=Group.KIND,
        accepts="float | str | None",
    )
    quasi_clique: Any = option(
        None,
        "Groups of labels in which each touches this share of the others.",
        "G",
        group=Group.KIND,
        accepts="float | str | None",
    )
    taxonomy: Any = option(
        None,
        "Labels match their descendants: rows of label,parent, RDF, or `elements`.",
        "FILE",
        group=Group.KIND,
        accepts="object",
    )
    geometric: float | None = option(
        None,
        "Patterns of points in space, with distances in windows two steps wide.",
        "STEP",
        group=Group.KIND,
    )
    closed: bool = option(
        False, "Drop a pattern if a larger one is in the same graphs.", group=Group.FEWER
    )
    maximal: bool = option(False, "Drop patterns with any frequent supergraph.", group=Group.FEWER)
    delta: Any = option(
        None,
        "Between them: 0 is --closed, 1 is --maximal.",
        "D",
        group=Group.FEWER,
        accepts="float | str | None",
    )
    top: int | None = option(None, "Only the K best; needs no -s.", "K", least=1, group=Group.FEWER)
    by: str = option(
        "support",
        "What --top goes by.",
        choices=("support", "score", "size"),
        shown_default="support",
        group=Group.FEWER,
    )
    cover: int | None = option(
        None, "Only K that between them cover most graphs.", "K", least=1, group=Group.FEWER
    )
    containing: Any = option(
        None,
        "Only patterns with this graph or SMILES.",
        "FILE",
        group=Group.FEWER,
        accepts="object",
    )
    focus: Any = option(
        None, "Count -s in this class alone.", "CLASS", group=Group.BY_CLASS, accepts="object"
    )
    max_complement: Any = option(
        None,
        "Most graphs in the other classes.",
        "SUPPORT",
        group=Group.BY_CLASS,
        accepts="float | str | None",
    )
    max_p: float | None = option(
        None, "Largest corrected p-value; needs no -s.", "P", group=Group.BY_CLASS
    )
    distinct: int | None = option(
        None, "Only K that each add to those before them.", "K", least=1, group=Group.BY_CLASS
    )
    adjust_for: Any = option(
        None,
        "Compare only graphs of like size, or alike in a column.",
        "size|COLUMN",
        group=Group.BY_CLASS,
        accepts="object",
    )
    shuffles: int | None = option(
        None,
        "Shuffle the classes, or for occurrences the edges, N times.",
        "N",
        least=1,
        group=Group.BY_CLASS,
    )
    seed: int = option(0, "Of the shuffles.", "S", least=0, shown_default="0", group=Group.BY_CLASS)
    canonical: str | None = option(
        None,
        "Form of the codes.",
        choices=tuple(_kernel.Form.__members__),
        shown_default="bfs",
        group=Group.OUTPUT,
    )

    # These are no options. The functions that have read a column or chosen the limits set them.
    strata: bytes | None = None  # each graph's, as compressed 32-bit numbers
    explaining: bool = False  # whether the run is that of `oofsg explain`
    cutoff: float | None = None  # the read option's value, if the run joins points by distance

    def __post_init__(self) -> None:
        check_values(self)
        if isinstance(self.adjust_for, Integral):  # the number of a column
            object.__setattr__(self, "adjust_for", str(self.adjust_for))
        self._check_fractions()
        if self.geometric is not None:
            self._check_distances()
        ring_sizes(self.rings)
        self._check_combinations()
        check_choice_by_class(self)
        self.check_suits(kind_for(self))

    def check_suits(self, kind: Kind) -> None:
        for why in kind.refusals(self):
            raise UsageError(f"This is a {kind.title} search: {why}.")
        of_trees = (name for name in ("max_levels", "whole_subtrees") if getattr(self, name))
        for name in *Bounds.of(self).given(), *of_trees:
            if name not in kind.narrowing_options():
                raise UsageError(f"This is a {kind.title} search, which takes no {flag_of(name)}.")
        for why in measure_for(self).refusals(self):
            raise UsageError(f"With --measure {self.measure}, {why}.")

    @property
    def finds_support(self) -> bool:
        """Whether the run is to find the least support at which a pattern can be significant."""
        return self.min_support is None and self.max_p is not None

    @property
    def delta_text(self) -> str | None:
        """--closed, --maximal or --delta, as `Settings` holds them."""
        if self.closed or self.maximal:
            return "0" if self.closed else "1"
        return None if self.delta is None else str(exact(self.delta))

    def storable(self) -> dict[str, Any]:
        """In the types that a store can hold."""
        kept = bool | bytes | None
        return {
            name: int(value)
            if isinstance(value, Integral) and not isinstance(value, bool)
            else value
            if isinstance(value, kept)
            else str(value)
            for name, value in dataclasses.asdict(self).items()
        } | {"rings": ring_sizes(self.rings)}

    def _check_fractions(self) -> None:
        for support in self.min_support, self.max_support:
            if support is not None:
                Support.parse(support)
        if self.max_complement is not None:
            Support.parse(self.max_complement, least=0)
        for name in "delta", "max_p", "min_density":
            value = getattr(self, name)
            if value is not None and ((number := exact(value)) is None or not 0 <= number <= 1):
                raise UsageError(f"{flag_of(name)} must be a number from 0 to 1, not {value!r}.")

    def _check_distances(self) -> None:
        """They become plain numbers. A store gives them back as text."""
        for name in "geometric", "cutoff":
            number = exact(value := getattr(self, name))
            if number is None or not 1e-100 < number < 1e100:
                raise UsageError(f"{flag_of(name)} takes a distance above 0, not {value!r}.")
            object.__setattr__(self, name, float(number))

    def _check_combinations(self) -> None:
        if self.closed + self.maximal + (self.delta is not None) > 1:
            raise UsageError("Give only one of --closed, --maximal and --delta.")
        if self.max_edges is not None and self.min_edges > self.max_edges:
            raise UsageError(
                f"--min-edges {self.min_edges} is above --max-edges {self.max_edges}."
                + " For lone vertices, give --min-edges 0." * (self.max_edges == 0)
            )
        if self.min_vertices and self.max_vertices and self.min_vertices > self.max_vertices:
            raise UsageError(
                f"--min-vertices {self.min_vertices} is above --max-vertices {self.max_vertices}."
            )
        if self.embedded and self.trees is None:
            raise UsageError("--embedded is for rooted trees. Add --trees ordered or unordered.")
        if self.max_levels is not None and not self.embedded:
            raise UsageError("--max-levels is for embedded trees. Add --trees and --embedded.")
        if self.whole_subtrees and self.trees is None:
            raise UsageError(
                "--whole-subtrees is for rooted trees. Add --trees ordered or unordered."
            )
        if self.min_degree and self.max_degree and self.min_degree > self.max_degree:
            raise UsageError(
                f"--min-degree {self.min_degree} is above --max-degree {self.max_degree}."
            )
        if self.max_complement is not None and self.focus is None:
            raise UsageError("--max-complement needs --focus, to say what it is the complement of.")
        if self.min_support is None and measure_for(self).falls_with_size:
            if self.top is None and self.max_p is None:
                raise UsageError(
                    "Give a minimum support, such as -s 5% or -s 17, or --top K."
                    + " With classes or values, --max-p 0.05 needs none."
                    * (self.distinct is not None or self.shuffles is not None)
                )
            if self.delta_text not in (None, "0"):
                raise UsageError(
                    "--maximal and --delta depend on which patterns are frequent, "
                    "so with --top or --max-p they still need -s."
                )


@dataclass(frozen=True)
class Resources:
    """What the work may use. None of it changes a result."""

    threads: int | None = option(None, "Threads.", "N", shown_default="every core")
    memory: int | str | None = option(
        None, "Peak memory.", "SIZE", shown_default="half of what is free"
    )
    disk: int | str | None = option(
        None, "For instances.", "SIZE", shown_default="half of what is free"
    )
    time_limit: float | str | None = option(None, "Stop after this long, such as 2h.", "TIME")
    max_patterns: int | None = option(None, "Stop once more than N patterns are found.", "N")
    cluster: object = option(None, "Use this Dask scheduler's workers.", "ADDRESS")
