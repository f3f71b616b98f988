"""Builds graphs for the formats whose vertices and edges carry named attributes, such as GraphML.

A reader adds vertices and edges to a `Draft` in any order. The draft checks them, counts their
memory, and takes each label from the attribute that --vertex-label or --edge-label names, which is
`label` by default.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from oofsg.base.errors import InputError
from oofsg.base.graph import MISSING_LABEL, Edge, Graph, Traits
from oofsg.readers.core import points
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import MIXED, Invalid, Item, ReadState, quoted
from oofsg.readers.graphs.vertex_places import VertexPlaces

OPTIONS = ("vertex_label", "edge_label", "class_column")
WITH_POINTS = (*OPTIONS, *points.OPTIONS)  # for a format whose vertices can have coordinates

UNLABELLED = "vertices have no label and are labelled 0; --vertex-label id labels them by their ids"

Attributes = Mapping[Any, object]

_ROW_BYTES = 320  # a vertex or edge while its graph is read and packed, beyond its text
_LISTED = 20
_PATIENCE = 100_000  # vertices or edges with no label, after which none is expected to have one


class Labels:
    """The attribute that labels all vertices, or all edges, of the input.

    It is evident only if it is called "label". Any other has to be named.
    """

    def __init__(self, kind: str, wanted: str | None, context: ReadState) -> None:
        self.kind, self.wanted, self.context = kind, wanted, context
        self.ignored = context.options.ignores(kind)
        self.found = self.missing = 0
        self.others: set[str] = set()  # the attributes seen while the label was in doubt
        self.place = ""  # of the first that lacks it
        # Gephi and networkx's GML keep a vertex's name in "label". True until a label repeats.
        self.may_be_names = kind == "vertex" and wanted is None
        self.repeats_ids = False

    def of(self, attributes: Attributes, default: object = None) -> str:
        if self.ignored:
            return MISSING_LABEL
        value = lookup(attributes, self.wanted or "label")
        if value is None:
            value = default
        if value is not None and not (isinstance(value, float) and math.isnan(value)):
            self.found += 1
            if self.may_be_names and len(self.others) < _LISTED:
                self.others.update(map(str, attributes))
            return str(value)
        self.missing += 1
        self.place = self.place or self.context.place
        if len(self.others) < _LISTED:
            self.others.update(map(str, attributes))
        return MISSING_LABEL

    def compare(self, ids: list[str], labels: list[str]) -> None:
        if self.may_be_names:
            self.may_be_names = len(set(labels)) == len(labels)
            self.repeats_ids |= len(ids) > 2 and ids == labels

    @property
    def is_lacking(self) -> bool:
        """Whether none has had a label so far, although one was named or could be."""
        return bool(self.missing and not self.found and (self.wanted or self.others))

    @property
    def is_hopeless(self) -> bool:
        """Whether so many lack the default attribute that reading on would waste time."""
        return self.missing > _PATIENCE and not self.wanted and self.is_lacking

    def cause(self) -> str:
        return (
            f"{self.kind} has the attribute {quoted(self.wanted or 'label')}; "
            f"those that exist: {_listed(self.others)}."
        )

    def note_doubts(self) -> None:
        if self.may_be_names and self.found and (len(self.others) > 1 or self.repeats_ids):
            self.context.note(
                'Vertices were labelled by "label", which never repeats in a graph and may hold '
                f"names. --vertex-label chooses among {_listed(self.others)}."
            )
        if self.missing and (self.found or self.kind == "vertex"):
            self.context.note(self.lack(), self.missing)

    def lack(self) -> str:
        """The warning that follows the count of those that have no label."""
        plural = "vertices" if self.kind == "vertex" else "edges"
        text = f"{plural} have no attribute {quoted(self.wanted or 'label')} and are labelled 0"
        return text if self.found else f"{text}; --vertex-label id labels them by their ids"


class Choice:
    """The labels of both vertices and edges, so that one error can say all that is lacking."""

    def __init__(self, context: ReadState) -> None:
        self.vertices = Labels("vertex", context.options.vertex_label, context)
        self.edges = Labels("edge", context.options.edge_label, context)
        context.final_checks += [self.check, self.vertices.note_doubts, self.edges.note_doubts]

    def check_early(self) -> None:
        if self.vertices.is_hopeless or self.edges.is_hopeless:
            self.check()

    def check(self) -> None:
        """Refuse to go on without labels."""
        if not (lacking := [each for each in (self.vertices, self.edges) if each.is_lacking]):
            return
        causes, kind = " No ".join(each.cause() for each in lacking), lacking[0].kind
        way_out = (
            f"Name one with --{kind}-label, "
            f"or mine without {kind} labels with --ignore-labels {kind}."
            if len(lacking) == 1
            else "Name them with --vertex-label and --edge-label, "
            "or mine without labels with --ignore-labels vertex, edge or all."
        )
        raise InputError(f"{lacking[0].place}: no {causes} {way_out}")


class Draft:
    """One graph as it is read, with its vertices and edges in any order."""

    def __init__(
        self, context: ReadState, *, memory: float | None = None, names_are_labels: bool = False
    ) -> None:
        self._context = context
        self._place = context.place
        self._choice = context.shared(Choice)
        self._choice.vertices.may_be_names &= not names_are_labels
        self._room = context.limits.memory if memory is None else memory
        self._positions: dict[Hashable, int] = {}
        self._labels: list[str] = []
        self._edges: list[Any] = []  # (source, target, label), by position if known, else by id
        self._waiting: dict[int, str] = {}  # edges still by id, and where they stand
        self._texts: dict[str, str] = {}
        self._fault: Invalid | None = None
        self._directed: bool | None = None  # as its edges declare
        self._by_ids = context.options.labels_are_ids
        self._renamed: dict[Hashable, str] = {}
        self._places = VertexPlaces(context.options) if context.options.points else None

    def add_vertex(
        self, vertex: Hashable, attributes: Attributes, own_id: str | None = None
    ) -> None:
        """`own_id` is the id to keep, where `vertex` serves only to join the edges."""
        if own_id is not None:
            self._renamed[vertex] = own_id
            self.use(_ROW_BYTES + 2 * len(own_id))
        if vertex in self._positions:
            self.fail(f"vertex {quoted(vertex)} is defined twice")
        self._positions[vertex] = len(self._labels)
        default = self._renamed.get(vertex, vertex) if self._by_ids else None
        self._labels.append(self._kept(self._choice.vertices.of(attributes, default)))
        self.use(_ROW_BYTES + 5 * len(str(vertex)))
        if self._places is not None:
            self._add_place(self._places, own_id or vertex, attributes)

    def _add_place(self, places: VertexPlaces, vertex: Hashable, attributes: Attributes) -> None:
        self.use(points.POINT_BYTES)
        try:
            places.add(partial(lookup, attributes), attributes)
        except InputError as error:
            if self._context.is_query and not places:  # It is a pattern, with windows on its edges.
                self._places = None
            else:
                self.fail(f"vertex {quoted(vertex)}: {error}")

    def add_ends(self, *ends: Hashable) -> None:
        """For a format that knows a vertex only by its edges."""
        for vertex in ends:
            if vertex not in self._positions:
                self.add_vertex(vertex, {})

    def ids(self) -> list[str]:
        return [str(self._renamed.get(vertex, vertex)) for vertex in self._positions]

    def add_edge(self, source: Hashable, target: Hashable, attributes: Attributes) -> None:
        if self._places is not None and (self._places or not self._context.is_query):
            return
        label = self._kept(self._choice.edges.of(attributes))
        try:
            self._edges.append((self._positions[source], self._positions[target], label))
        except KeyError:
            self._waiting[len(self._edges)] = self._context.place
            self._edges.append((source, target, label))
            self.use(_ROW_BYTES + len(f"{self._context.place}{source}{target}"))
        self.use(_ROW_BYTES // 2)

    def declare(self, *, directed: bool) -> None:
        """The direction of one edge, which overrides that given to `finish`."""
        is_chosen = self._context.direction_chosen or self._places is not None
        if self._directed is (not directed) and not is_chosen:
            self.fail(MIXED)
        if self._directed is None:
            self._directed = directed

    def fail(self, cause: str) -> None:
        self._fault = self._fault or Invalid(self._context.place, cause)

    def finish(self, name: str, attributes: Attributes, directed: bool | None) -> Iterator[Item]:
        """Yield the graph, or why it is broken. `attributes` are the graph's own."""
        self._choice.check_early()
        ids = self.ids()
        self._choice.vertices.compare(ids, self._labels)
        self._context.place = self._place
        graph_class = self._class_in(attributes)
        edges = self._resolved(name)
        if self._fault:
            yield self._fault
        elif self._places is not None:
            yield points.POINTS
            yield self._places.graph(name, ids, self._labels, graph_class)
        else:
            yield Traits(directed if self._directed is None else self._directed)
            yield Graph(name, ids, self._labels, edges, graph_class)

    def _class_in(self, attributes: Attributes) -> str | None:
        wanted = self._context.options.class_column
        if wanted is None:
            return None
        value = lookup(attributes, wanted)
        if value is None:
            there = _listed(map(str, attributes))
            self.fail(f"the graph has no attribute {quoted(wanted)}; those that exist: {there}")
        return str(value)

    def _resolved(self, name: str) -> list[Edge]:
        for index, place in self._waiting.items():
            source, target, label = self._edges[index]
            for end in source, target:
                if end not in self._positions:
                    graph = f"graph {quoted(name)}" if name else "its graph"
                    cause = f"an edge uses vertex {quoted(end)}, which {graph} does not define"
                    self._fault = self._fault or Invalid(place, cause)
                    return []
            self._edges[index] = self._positions[source], self._positions[target], label
        return self._edges

    def _kept(self, label: str) -> str:
        """One copy of each label."""
        if label not in self._texts:
            self._texts[label] = label
            self.use(_ROW_BYTES // 2 + 6 * len(label))
        return self._texts[label]

    def use(self, memory: int) -> None:
        """Count bytes that are held for this graph."""
        self._room -= memory
        if self._room < 0:
            raise too_large(self._place)


def lookup(attributes: Attributes, name: str) -> object:
    """The value of an attribute, in whatever case its name is written, or None."""
    if name in attributes:
        return attributes[name]
    if not attributes:
        return None
    name = name.lower()
    return next((value for key, value in attributes.items() if str(key).lower() == name), None)


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(quoted, sorted(names)[:_LISTED])) or "none"
