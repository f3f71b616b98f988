"""Gives the usual name of a small shape, such as "feed-forward loop", whatever its labels."""

from collections.abc import Sequence
from itertools import permutations

from oofsg.base.graph import Edge

# Each pair of digits is an edge. The directed names are those of Milo et al. (2002).
_DIRECTED = {
    "01 12": "chain",
    "01 02": "fan-out",
    "02 12": "fan-in",
    "01 02 12": "feed-forward loop",
    "01 12 20": "feedback loop",
    "02 03 12 13": "bi-fan",
    "01 02 13 23": "bi-parallel",
    "01 12 23 30": "feedback loop",
}
_UNDIRECTED = {
    "01 12": "path",
    "01 12 02": "triangle",
    "01 12 23": "path",
    "01 02 03": "star",
    "01 12 23 03": "square",
    "01 12 02 03": "tailed triangle",
    "01 02 12 03 13": "diamond",
    "01 02 03 12 13 23": "clique",
}
_MOST_VERTICES = 4


def name_of(vertices: int, edges: Sequence[Edge], directed: bool) -> str:
    """It is empty for a shape that has no usual name."""
    if vertices > _MOST_VERTICES:
        return ""
    names = _DIRECTED if directed else _UNDIRECTED
    by_edges = {tuple(sorted(text.split())): name for text, name in names.items()}
    for order in permutations("0123"[:vertices]):
        pairs = ([order[a], order[b]] for a, b, _ in edges)
        spelt = sorted("".join(pair if directed else sorted(pair)) for pair in pairs)
        if name := by_edges.get(tuple(spelt)):
            return name
    return ""
