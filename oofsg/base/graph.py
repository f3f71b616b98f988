"""The records in which readers hand over graphs, and their conversion to and from shards.

A shard is a group of graphs, packed by the kernel into columns of bytes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import NamedTuple

from oofsg import _kernel
from oofsg.base.errors import InputError
from oofsg.base.quick_dataclass import dataclass

MISSING_LABEL = "0"

Edge = tuple[int, int, str]
"""Source and target, as positions among the graph's vertices, and the label."""


class Place(NamedTuple):
    """Where a vertex of a set of points is. Only points of one conformer can form a pattern."""

    x: float
    y: float
    z: float
    conformer: int = 0  # It counts from 0, and never falls from one vertex to the next.


@dataclass(slots=True)
class Graph:
    """One input graph. Edges are kept as written; a run decides whether direction counts."""

    name: str
    vertex_ids: Sequence[str]
    vertex_labels: Sequence[str]
    edges: Sequence[Edge]
    graph_class: str | None = None
    places: Sequence[Place] = ()  # In a set of points each vertex has one, and there is no edge.


@dataclass(slots=True, kw_only=True)
class PackedGraph(Graph):
    """A graph whose vertices and edges are in `shard` instead, in a tenth of the memory."""

    shard: _kernel.Shard


@dataclass(frozen=True)
class Traits:
    """What a format declares about its graphs."""

    directed: bool | None = None  # None where the format does not say
    linear: bool = False
    mirrored: bool = False  # each undirected edge is listed twice, so that is no repeat
    molecules: bool = False  # labels are element symbols and bond names
    points: bool = False  # each graph is a set of points: its vertices have places

    def described(self) -> dict[str, bool | None]:
        """As stores keep them. Formats 1 and 2 knew no points, and must still compare equal."""
        return {name: value for name, value in asdict(self).items() if value or name != "points"}


@dataclass(frozen=True)
class Batch:
    """What a reader yields: one shard, and what was noticed on the way.

    A large graph comes as several batches, each with a `block` of its vertices. The shard of the
    first has the graph's name and class and nothing else, and the shards of the others are empty.
    """

    shard: bytes
    graphs: int
    traits: Traits
    skipped: tuple[str, ...] = ()  # place and cause of each graph left out by --skip-invalid
    notes: tuple[tuple[str, int], ...] = ()  # warnings; counts of equal texts are summed
    block: bytes | None = None

    @property
    def is_empty(self) -> bool:
        return not (self.graphs or self.block)

    def stored(self) -> bytes:
        """The shard, or else the block, with the name and class that the shard has come to hold."""
        if not (self.block and self.graphs):
            return self.block or self.shard
        title = _kernel.Shard(self.shard)
        block = _kernel.VertexBlock(self.block)
        return _kernel.with_name_and_class(block, title.name(0), title.classes()[0])


def pack(graphs: Sequence[Graph]) -> bytes:
    """Lay graphs out as the columns of one shard."""
    edges = [edge for graph in graphs for edge in graph.edges]
    coordinates, conformers = columns_of([place for graph in graphs for place in graph.places])
    try:
        return _kernel.pack_shard(
            names=[graph.name for graph in graphs],
            classes=[graph.graph_class or "" for graph in graphs],
            vertex_counts=[len(graph.vertex_labels) for graph in graphs],
            vertex_ids=[vertex for graph in graphs for vertex in graph.vertex_ids],
            vertex_labels=[label for graph in graphs for label in graph.vertex_labels],
            edge_counts=[len(graph.edges) for graph in graphs],
            sources=[edge[0] for edge in edges],
            targets=[edge[1] for edge in edges],
            edge_labels=[edge[2] for edge in edges],
            coordinates=coordinates,
            conformers=conformers,
        )
    except _kernel.BadData as error:
        raise InputError(str(error)) from error


def columns_of(places: Sequence[Place]) -> tuple[list[float], list[int]]:
    """The coordinates and the conformers, as the kernel takes them."""
    return [number for each in places for number in each[:3]], [each.conformer for each in places]


def places_in(shard: _kernel.Shard, graph: int) -> Sequence[Place]:
    """One for each vertex of the graph, or none if the shard is not of points."""
    xyz = shard.coordinates(graph)
    return list(map(Place, xyz[::3], xyz[1::3], xyz[2::3], shard.conformers(graph))) if xyz else ()


def unpack(data: bytes) -> Iterator[Graph]:
    """Yield the graphs of a shard."""
    return graphs_of(_kernel.Shard(data))


def graphs_of(shard: _kernel.Shard) -> Iterator[Graph]:
    for index, (name, graph_class) in enumerate(zip(shard.names(), shard.classes(), strict=True)):
        yield Graph(
            name,
            shard.vertex_ids(index),
            shard.vertex_labels(index),
            shard.edges(index),
            graph_class or None,
            places_in(shard, index),
        )
