"""Accepts oofsg's own `Graph` records as input, such as those that a store yields."""

from collections.abc import Iterator

from oofsg.base.graph import Graph
from oofsg.readers.core.plugin import Format, Item, ReadState, no_coordinates
from oofsg.readers.core.points import POINTS


def _read(graph: Graph, context: ReadState) -> Iterator[Item]:
    if graph.places or (context.options.points and not graph.vertex_labels):
        yield POINTS
    elif context.options.points and not context.is_query:
        raise no_coordinates(context.place, "a graph that has only edges")
    yield graph


FORMAT: Format[Graph] = Format(
    "graph records", lambda source: isinstance(source, Graph), _read, ("points",)
)
