"""Measures the rings of a molecule cheaply, before RDKit looks for them.

RDKit takes memory that grows with the square of a ring's size, so molecule.py uses these sizes to
refuse a molecule whose rings are too large.
"""

from collections import deque
from collections.abc import Iterator


def ring_sizes(neighbours: list[list[int]]) -> Iterator[int]:
    """For each bond outside a breadth-first forest, the atoms of the shortest ring through it."""
    order: dict[int, int] = {}  # in which the atoms were reached
    for root in range(len(neighbours)):
        if root in order:
            continue
        order[root], queue = len(order), deque([root])
        while queue:
            atom = queue.popleft()
            for other in neighbours[atom]:
                if other not in order:
                    order[other] = len(order)
                    queue.append(other)
                elif order[other] > order[atom]:
                    yield _shortest_ring(neighbours, atom, other)


def _shortest_ring(neighbours: list[list[int]], start: int, end: int) -> int:
    front = set(neighbours[start]) - {end}
    seen, atoms = {start, *front}, 2
    while front and end not in front:
        front = {other for atom in front for other in neighbours[atom]} - seen
        seen |= front
        atoms += 1
    return atoms
