"""Reads the `Graph` objects of igraph.

The vertex ids are the values of the attribute `name` if those are unique, and else the indices.
"""

import math
import sys
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from oofsg.readers.core.plugin import Format, Item, ReadState
from oofsg.readers.graphs import attributes


def _is_igraph(source: object) -> bool:
    igraph = sys.modules.get("igraph")  # whoever holds such a graph has imported it
    return igraph is not None and isinstance(source, igraph.Graph)


def _attributes(sequence: Any) -> Iterator[dict[str, object]]:
    """Those of each vertex or edge. igraph keeps them by column, with None for a gap."""
    names = sequence.attributes()
    rows = (
        zip(*(sequence[name] for name in names), strict=True)
        if names
        else repeat((), len(sequence))
    )
    return (dict(zip(names, row, strict=True)) for row in rows)


def _read(graph: Any, context: ReadState) -> Iterator[Item]:
    draft = attributes.Draft(context, memory=math.inf)  # the caller already holds the graph
    ids = list(map(str, graph.vs["name"])) if "name" in graph.vs.attributes() else []
    if len(set(ids)) < graph.vcount():  # names may repeat
        ids = list(map(str, range(graph.vcount())))
    for vertex, data in zip(ids, _attributes(graph.vs), strict=True):
        draft.add_vertex(vertex, data)
    for (source, target), data in zip(graph.get_edgelist(), _attributes(graph.es), strict=True):
        draft.add_edge(ids[source], ids[target], data)
    own = {name: graph[name] for name in graph.attributes()}
    name = "" if own.get("name") is None else str(own["name"])
    yield from draft.finish(name, own, graph.is_directed())


FORMAT = Format("igraph graphs", _is_igraph, _read, attributes.WITH_POINTS)
