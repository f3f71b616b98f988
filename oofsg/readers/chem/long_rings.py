"""Finds a ring that is too long for RDKit's perception of rings, before that is tried."""

from collections import deque


def has_longer_ring(neighbours: list[list[int]], most: int) -> bool:
    """Whether some bond closes a ring, and the shortest ring through it has over `most` atoms.

    Only the bonds outside a breadth-first forest are tried, and of those only the ones whose ring
    in the forest could be that long.
    """
    depth: dict[int, int] = {}
    for root in range(len(neighbours)):
        if root in depth:
            continue
        depth[root], queue = 0, deque([(root, root)])
        while queue:
            atom, parent = queue.popleft()
            for other in neighbours[atom]:
                if other not in depth:
                    depth[other] = depth[atom] + 1
                    queue.append((other, atom))
                    continue
                may_be_long = other != parent and depth[atom] + depth[other] >= most
                if may_be_long and not _has_detour(neighbours, atom, other, most - 1):
                    return True
    return False


def _has_detour(neighbours: list[list[int]], start: int, end: int, bonds: int) -> bool:
    """Whether at most so many bonds lead from an atom to its neighbour, other than their own."""
    front = set(neighbours[start]) - {end}
    seen = {start, *front}
    for _ in range(bonds - 1):
        front = {other for atom in front for other in neighbours[atom]} - seen
        if end in front:
            return True
        seen |= front
    return False
