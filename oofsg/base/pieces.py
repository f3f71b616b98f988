"""Splits a pattern into its connected components, which are called its pieces here."""

from collections.abc import Sequence

from oofsg.base.graph import Edge


def pieces_of(count: int, edges: Sequence[Edge]) -> list[tuple[list[int], list[Edge]]]:
    """Each piece's vertices in rising order, and its edges between places in that list."""
    members = [[vertex] for vertex in range(count)]
    for source, target, _ in edges:
        smaller, larger = sorted((members[source], members[target]), key=len)
        if smaller is not larger:
            larger += smaller
            for vertex in smaller:
                members[vertex] = larger
    pieces = []
    for vertices in sorted(sorted(own) for at, own in enumerate(members) if own[0] == at):
        places = {vertex: at for at, vertex in enumerate(vertices)}
        pieces.append((vertices, [(places[a], places[b], x) for a, b, x in edges if a in places]))
    return pieces
