"""Reads the `Graph`, `DiGraph`, `MultiGraph` and `MultiDiGraph` objects of networkx."""

import math
import sys
from collections.abc import Iterator
from typing import Any

from oofsg.readers.core.plugin import Format, Item, ReadState
from oofsg.readers.graphs import attributes


def _is_networkx(source: object) -> bool:
    networkx = sys.modules.get("networkx")  # whoever holds such a graph has imported it
    return networkx is not None and isinstance(source, networkx.Graph)


def _read(graph: Any, context: ReadState) -> Iterator[Item]:
    # The caller already holds the graph, in several times the memory that is needed here.
    draft = attributes.Draft(context, memory=math.inf)
    for vertex, data in graph.nodes(data=True):
        draft.add_vertex(vertex, data)
    for source, target, data in graph.edges(data=True):
        draft.add_edge(source, target, data)
    name = "" if graph.name is None else str(graph.name)
    yield from draft.finish(name, graph.graph, graph.is_directed())


FORMAT = Format("networkx graphs", _is_networkx, _read, attributes.WITH_POINTS)
