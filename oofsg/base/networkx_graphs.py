"""Converts the vertices and edges of a graph or a pattern to a networkx graph."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from oofsg.base.graph import Edge

if TYPE_CHECKING:
    import networkx


def as_networkx(
    ids: Sequence[Hashable], labels: Sequence[str], edges: Sequence[Edge], directed: bool
) -> "networkx.Graph":
    """A graph with `label` attributes and no repeated edges; a multigraph only if it must be."""
    import networkx

    distinct = dict.fromkeys(
        (a, b, label) if directed or a <= b else (b, a, label) for a, b, label in edges
    )
    if len({edge[:2] for edge in distinct}) < len(distinct):
        graph = networkx.MultiDiGraph() if directed else networkx.MultiGraph()
    else:
        graph = networkx.DiGraph() if directed else networkx.Graph()
    graph.add_nodes_from((at, {"label": label}) for at, label in zip(ids, labels, strict=True))
    graph.add_edges_from((ids[a], ids[b], {"label": label}) for a, b, label in distinct)
    return graph
