"""A run as the user asks for it: checked at once, and resolved against the graphs later."""

import dataclasses
import itertools
import os
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from oofsg import _kernel
from oofsg._errors import InputError, UsageError
from oofsg._graph import Graph, pack, unpack
from oofsg._units import Support, exact, set_switches
from oofsg.engine.collection import Collection
from oofsg.engine.scope import Query
from oofsg.engine.settings import MAX_EDGES, Settings
from oofsg.formats import reading
from oofsg.formats.options import LABELLING, ReadLimits, ReadOptions


@dataclass(frozen=True)
class Request:
    """The keyword arguments of `Store.mine`. Each is the flag of the same name."""

    min_support: Any = None
    directed: bool | None = None
    linear: bool = False
    canonical: str | None = None
    min_edges: int = 1
    max_edges: int | None = None
    max_vertices: int | None = None
    shape: str = "any"
    closed: bool = False
    maximal: bool = False
    delta: Any = None
    top: int | None = None
    containing: Any = None
    focus: Any = None
    max_complement: Any = None
    max_p: float | None = None

    def __post_init__(self) -> None:
        set_switches(self, "directed", "linear", "closed", "maximal")
        self._check_values()
        self._check_combinations()
        if self.linear:
            self._check_linear()

    def _check_values(self) -> None:
        if self.min_support is not None:
            Support.parse(self.min_support)
        if self.max_complement is not None:
            Support.parse(self.max_complement, least=0)
        for name, least in ("min_edges", 0), ("max_edges", 0), ("max_vertices", 1), ("top", 1):
            value = getattr(self, name)
            unset = value is None and name != "min_edges"
            if not unset and (not isinstance(value, Integral) or int(value) < least):
                raise UsageError(
                    f"{_flag(name)} must be a whole number from {least}, not {value!r}."
                )
        for name in "delta", "max_p":
            value = getattr(self, name)
            if value is not None and ((number := exact(value)) is None or not 0 <= number <= 1):
                raise UsageError(f"{_flag(name)} must be a number from 0 to 1, not {value!r}.")
        for name, choices in ("shape", _kernel.Shape), ("canonical", _kernel.Form):
            value, names = getattr(self, name), list(choices.__members__)
            if value not in names and (value is not None or name == "shape"):
                raise UsageError(f"{_flag(name)} takes {', '.join(names)}; not {value!r}.")

    def _check_combinations(self) -> None:
        if self.closed + self.maximal + (self.delta is not None) > 1:
            raise UsageError("Give only one of --closed, --maximal and --delta.")
        if self.max_edges is not None and self.min_edges > self.max_edges:
            raise UsageError(
                f"--min-edges {self.min_edges} is above --max-edges {self.max_edges}."
                + " For lone vertices, give --min-edges 0." * (self.max_edges == 0)
            )
        if self.max_complement is not None and self.focus is None:
            raise UsageError("--max-complement needs --focus, to say what it is the complement of.")
        if self.min_support is None:
            if self.top is None:
                raise UsageError("Give a minimum support, such as -s 5% or -s 17, or --top K.")
            if self._delta() not in (None, "0") or self.max_p is not None:
                raise UsageError(
                    "--maximal, --delta and --max-p depend on which patterns are frequent, "
                    "so with --top they still need -s."
                )

    def _check_linear(self) -> None:
        for clash, why in (
            (self.directed is not None, "--directed and --undirected are its alternatives"),
            (self.shape != "any", "--shape is for connected patterns"),
            (self.canonical is not None, "--canonical is for graphs whose vertices have no order"),
            (self.min_edges == 0, "--min-edges 0 asks for lone vertices, which it has none of"),
        ):
            if clash:
                raise UsageError(f"This is a linear search: {why}.")

    def _delta(self) -> str | None:
        if self.closed or self.maximal:
            return "0" if self.closed else "1"
        return None if self.delta is None else str(exact(self.delta))

    def with_query(self, options: ReadOptions, limits: ReadLimits) -> "Request":
        """Read `containing`, with the input's label attributes where they apply to it too."""
        if self.containing is None or isinstance(self.containing, bytes):
            return self
        graph = _read_query(self.containing, options, limits)
        bare = Graph("", [""] * len(graph.vertex_labels), graph.vertex_labels, graph.edges)
        erased = options.ignores("vertex"), options.ignores("edge")
        shard = _kernel.erase_labels(_kernel.Shard(pack([bare])), *erased)
        return dataclasses.replace(self, containing=shard)

    def plain(self) -> dict[str, Any]:
        """In the types that a store can hold."""
        kept = bool | bytes | None
        return {
            name: int(value)
            if isinstance(value, Integral) and not isinstance(value, bool)
            else value
            if isinstance(value, kept)
            else str(value)
            for name, value in dataclasses.asdict(self).items()
        }

    def resolve(self, collection: Collection) -> Settings:
        directed, linear = self._orientation(collection)
        if linear:
            self._check_linear()
        focus = None if self.focus is None else str(self.focus)
        self._check_classes(collection, focus)
        counted = collection.graphs if focus is None else collection.classes[focus]
        least, most = self.min_support, self.max_complement
        others = collection.graphs - counted
        settings = Settings(
            min_support=1 if least is None else Support.parse(least).count(counted),
            directed=directed,
            linear=linear,
            canonical=str(self.canonical or Settings.canonical),
            min_edges=int(self.min_edges),
            max_edges=None if self.max_edges is None else int(self.max_edges),
            max_vertices=None if self.max_vertices is None else int(self.max_vertices),
            shape=str(self.shape),
            delta=self._delta(),
            top=None if self.top is None else int(self.top),
            containing=self.containing,
            focus=focus,
            max_complement=None if most is None else Support.parse(most, least=0).cap(others),
            max_p=None if self.max_p is None else float(exact(self.max_p) or 0),
        )
        if settings.containing and not Query(settings.containing, settings.mode).patterns:
            whole = "have no lone vertex" if linear else "be connected"
            raise UsageError(
                f"The graph for --containing must {whole}, with at most {MAX_EDGES:,} edges."
            )
        return settings

    def _orientation(self, collection: Collection) -> tuple[bool, bool]:
        """Whether the search is directed, and whether it is linear."""
        if self.linear or self.directed is not None:
            return bool(self.directed), bool(self.linear)
        declared = {(bool(traits.directed), traits.linear) for traits in collection.traits}
        if len(declared) > 1:
            raise InputError(
                "Some of the graphs are directed or linear and others are not. "
                "Say how to take them all: --directed, --undirected or --linear."
            )
        return declared.pop()

    def _check_classes(self, collection: Collection, focus: str | None) -> None:
        if not collection.classes and (focus is not None or self.max_p is not None):
            flag = "--max-p" if focus is None else "--focus"
            raise UsageError(
                f"{flag} needs graphs with classes. Name them with --class-column or --classes."
            )
        if focus is not None and focus not in collection.classes:
            some = ", ".join(map(repr, list(collection.classes)[:20]))
            raise UsageError(f"No graph has the class {focus!r}. The classes are {some}.")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _read_query(source: Any, options: ReadOptions, limits: ReadLimits) -> Graph:
    if hasattr(source, "vertex_labels") and hasattr(source, "edges"):  # a pattern
        return Graph("", [], source.vertex_labels, source.edges)
    if isinstance(source, str) and not os.path.exists(source):
        from oofsg.formats.smiles import graph_of_smiles

        try:
            return graph_of_smiles(source)
        except InputError as error:
            raise InputError(f"--containing {source}: neither a file nor a SMILES") from error

    def read(given: ReadOptions) -> list[Graph]:
        batches = reading.read([source], given, limits)
        return list(itertools.islice((g for batch in batches for g in unpack(batch.shard)), 2))

    plain = ReadOptions(ignore_labels=options.ignore_labels)  # so that none need be found
    try:
        graphs = read(
            dataclasses.replace(plain, **{name: getattr(options, name) for name in LABELLING})
        )
    except UsageError:
        graphs = read(plain)
    if len(graphs) > 1:
        raise UsageError("--containing takes one graph, but its file holds several.")
    return graphs[0]
